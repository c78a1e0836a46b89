// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/param.h>

#include "cli/cli.h"
#include "cli/clock/followers.h"
#include "lib/alsa/hwdep.h"
#include "lib/alsa/seq_client.h"

static const char *name_of(const struct follower *follower)
{
	const struct endpoint *endpoint = &follower->endpoint;

	return endpoint->given_name[0] ? endpoint->given_name : endpoint->name;
}

static bool has(struct followers *followers, const struct endpoint *endpoint)
{
	for_each_follower(follower, followers)
		if (endpoint_same_port(&follower->endpoint, endpoint))
			return true;
	return false;
}

int followers_add(struct followers *followers, const char *spec, struct error *err)
{
	struct endpoint endpoints[DINMIDI_PORTS_MAX];
	int count;

	if (endpoint_find_all(spec, false, endpoints, &count, err))
		return err->code;
	for (int i = 0; i < count; i++) {
		if (has(followers, &endpoints[i]))
			continue;
		if (followers->count == ENDPOINTS_MAX)
			return error_set(err, ERR_LIMIT, "a clock can have at most %d ports",
					 ENDPOINTS_MAX);
		followers->list[followers->count++].endpoint = endpoints[i];
	}
	return 0;
}

/* The connection has no time stamps of its own, so each event keeps the time that it is due. */
static int connect_to(snd_seq_t *seq, struct follower *follower, struct error *err)
{
	int ret;

	if (!seq_client_address(seq, &follower->endpoint, &follower->address))
		return error_set(err, ERR_UNSUPPORTED, "%s has no sequencer port, which a clock needs: %s",
				 name_of(follower), "for another driver's card, load snd-seq-midi");
	ret = snd_seq_connect_to(seq, 0, follower->address.client, follower->address.port);
	return ret ? error_errno(err, ret == -EAGAIN ? ERR_BUSY : ERR_NO_PORT, ret,
				 "cannot connect to %s", name_of(follower)) : 0;
}

int followers_connect(struct followers *followers, snd_seq_t *seq, struct error *err)
{
	followers->seq = seq;
	for_each_follower(follower, followers)
		if (connect_to(seq, follower, err))
			return err->code;
	return 0;
}

static bool is_connected(snd_seq_t *seq, const struct follower *follower)
{
	snd_seq_port_subscribe_t *connection;

	snd_seq_port_subscribe_alloca(&connection);
	snd_seq_port_subscribe_set_sender(connection, &(snd_seq_addr_t){ snd_seq_client_id(seq), 0 });
	snd_seq_port_subscribe_set_dest(connection, &follower->address);
	return follower->address.client && !snd_seq_get_port_subscription(seq, connection);
}

/* A card that does not stay is made anew, and may then have other numbers. */
static bool reconnect(snd_seq_t *seq, struct follower *follower)
{
	struct endpoint endpoint;
	struct error ignored;

	if (endpoint_find(follower->endpoint.name, &endpoint, &ignored))
		return false;
	follower->endpoint = endpoint;
	if (!connect_to(seq, follower, &ignored))
		return true;
	follower->address.client = 0;
	return false;
}

/* A card that stays keeps its connection while it is unplugged, and so does a silent board. */
static bool gets_through(const struct follower *follower)
{
	struct dinmidi_status status;
	struct error ignored;

	return !follower->endpoint.ours || (!hwdep_status(&follower->endpoint, &status, &ignored) &&
					    (status.state & DINMIDI_STATE_CONNECTED));
}

static void set_away(struct followers *followers, struct follower *follower)
{
	if (follower->state != FOLLOWER_AWAY)
		cli_warn("%s is unplugged or does not answer, and the clock goes on without it",
			 name_of(follower));
	follower->state = FOLLOWER_AWAY;
	followers->one_was_away = true;
}

void followers_look(struct followers *followers)
{
	/* All first, since a card that is back may have the numbers of one that has gone. */
	for_each_follower(follower, followers) {
		if (is_connected(followers->seq, follower))
			continue;
		follower->address.client = 0;
		set_away(followers, follower);
	}
	for_each_follower(follower, followers) {
		if (!(follower->address.client || reconnect(followers->seq, follower)) ||
		    !gets_through(follower)) {
			set_away(followers, follower);
		} else if (follower->state == FOLLOWER_AWAY) {
			cli_note("%s is back", name_of(follower));
			follower->state = FOLLOWER_BACK;
		}
	}
}

bool followers_let_join(struct followers *followers)
{
	bool any = false;

	for_each_follower(follower, followers) {
		if (follower->state == FOLLOWER_JOINING) {
			follower->state = FOLLOWER_PRESENT;
		} else if (follower->state == FOLLOWER_BACK) {
			follower->state = FOLLOWER_JOINING;
			any = true;
		}
	}
	return any;
}

uint32_t followers_delay_us(struct followers *followers)
{
	uint32_t longest_us = 0;

	for_each_follower(follower, followers) {
		struct dinmidi_port_info info = hwdep_port_info(&follower->endpoint);

		longest_us = MAX(longest_us, info.delay_us + info.steady_out_us);
	}
	return longest_us;
}
