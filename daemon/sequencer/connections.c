// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Remembers the sequencer's connections to our cards, and makes them again after a replug.
 *
 * We have to tell a connection that the user removed from one that was lost with its port. The
 * sequencer announces an unsubscription only when somebody asks for one, and never when a port
 * goes. So after that announcement we forget the connection, and after a port's exit we keep
 * it until the port returns.
 *
 * A connection to hardware is kept however long the hardware is away. One to a program is kept
 * only while that program runs, so a later program of the same name is not connected unasked.
 * The configuration can ask for connections to programs to be kept too.
 */
#include "daemon/sequencer/connections.h"
#include "lib/store/config.h"
#include "lib/store/enrol.h"
#include "util/log.h"
#include "util/loop.h"

#define CLIENTS_MAX 256
/*
 * A program that has just started may make its own connections, and would fail with EBUSY if
 * we had made them first. So it gets this long before we do.
 */
#define PROGRAM_START_US 1000000

/* Backwards, so that the body may forget the connection. */
#define for_each_connection(c) \
	for (struct saved_connection *c = state.connections + state.connection_count; \
	     c != state.connections && (c--, true);)

struct seq_port_facts {
	struct saved_end end;
	char whole_name[CLIENT_NAME_SIZE];	/* the end's name lacks a process id */
	bool is_program;
	bool is_ours;
	unsigned int capabilities;
};

static snd_seq_t *seq;
/*
 * Announcements are read some time after the event. If a card is unplugged just after a
 * connection was made, its port can no longer be looked up by then. So we keep what we last
 * knew of our own ports, by client number.
 */
static struct {
	struct seq_port_facts facts;
	unsigned int seq_ports;		/* a bit for each port number that they describe */
} last_ours[CLIENTS_MAX];
/* By client number: the timer of PROGRAM_START_US for each program that has just started. */
static struct loop_timer starting[CLIENTS_MAX];

static snd_seq_addr_t address_of(const struct saved_end *end)
{
	return (snd_seq_addr_t){ .client = end->client, .port = end->seq_port };
}

static bool is_at(const struct saved_end *end, snd_seq_addr_t address)
{
	return end->client == address.client && end->seq_port == address.port;
}

/*
 * The port's bit in last_ours[]. The driver's hidden port gets none. It has other
 * capabilities, and its facts must not be taken for those of the ports that people connect.
 */
static unsigned int port_bit(snd_seq_addr_t address)
{
	return address.port < DINMIDI_PORTS_MAX ? 1U << address.port : 0;
}

/*
 * Some programs put their process id in their name, as in "FLUID Synth (812)". It is left out,
 * so that the program is recognised in its next run.
 */
static void drop_process_id(char *name, int pid)
{
	char ending[16];
	size_t length = snprintf(ending, sizeof(ending), " (%d)", pid);

	if (strlen(name) > length && !strcmp(name + strlen(name) - length, ending))
		name[strlen(name) - length] = '\0';
}

static bool look_up(snd_seq_addr_t address, struct seq_port_facts *facts)
{
	snd_seq_client_info_t *client;
	snd_seq_port_info_t *seq_port;

	snd_seq_client_info_alloca(&client);
	snd_seq_port_info_alloca(&seq_port);
	if (snd_seq_get_any_client_info(seq, address.client, client) ||
	    snd_seq_get_any_port_info(seq, address.client, address.port, seq_port))
		return false;
	*facts = (struct seq_port_facts){
		.end = { .client = address.client, .seq_port = address.port },
		.is_program = snd_seq_client_info_get_type(client) == SND_SEQ_USER_CLIENT &&
			      snd_seq_client_info_get_pid(client) != getpid(),
		.capabilities = snd_seq_port_info_get_capability(seq_port),
	};
	snprintf(facts->end.name, CLIENT_NAME_SIZE, "%s", snd_seq_client_info_get_name(client));
	memcpy(facts->whole_name, facts->end.name, CLIENT_NAME_SIZE);
	if (facts->is_program)
		drop_process_id(facts->end.name, snd_seq_client_info_get_pid(client));
	facts->is_ours = !facts->is_program && enrolled_by_client(facts->end.name);
	if (facts->is_ours && port_bit(address)) {
		last_ours[address.client].facts = *facts;
		last_ours[address.client].seq_ports |= port_bit(address);
	}
	return true;
}

static bool is_still_there(const struct saved_end *end)
{
	struct seq_port_facts facts;

	return look_up(address_of(end), &facts) &&
	       (!strcmp(facts.end.name, end->name) || !strcmp(facts.whole_name, end->name)) &&
	       !(facts.is_program && enrolled_by_client(end->name));
}

static struct saved_connection *find_live(snd_seq_addr_t sender, snd_seq_addr_t dest)
{
	for_each_connection(c)
		if ((c->flags & CONNECTION_LIVE) && is_at(&c->sender, sender) && is_at(&c->dest, dest))
			return c;
	return NULL;
}

/*
 * Whether @end can be used to restore the connection. Two clients can have the same name, each
 * with a saved connection. So a client that is connected already will not do, and the search
 * goes on to the other.
 */
static bool will_do(const struct saved_connection *connection, const struct saved_end *end)
{
	return is_still_there(end) &&
	       !find_live(address_of(&connection->sender), address_of(&connection->dest));
}

/* Finds the client of one @end by its name, and prefers the one that has its old number. */
static bool find_again(struct saved_connection *connection, struct saved_end *end)
{
	snd_seq_client_info_t *client;

	if (will_do(connection, end))
		return true;
	snd_seq_client_info_alloca(&client);
	snd_seq_client_info_set_client(client, -1);
	while (!snd_seq_query_next_client(seq, client)) {
		end->client = snd_seq_client_info_get_client(client);
		if (!strncmp(snd_seq_client_info_get_name(client), end->name, strlen(end->name)) &&
		    will_do(connection, end))
			return true;
	}
	return false;
}

static void forget(struct saved_connection *connection)
{
	state.connection_count--;
	memmove(connection, connection + 1,
		(state.connections + state.connection_count - connection) * sizeof(*connection));
	state_changed();
}

static void address_subscription(snd_seq_port_subscribe_t *subscription,
				 const struct saved_connection *connection)
{
	snd_seq_addr_t sender = address_of(&connection->sender);
	snd_seq_addr_t dest = address_of(&connection->dest);

	snd_seq_port_subscribe_set_sender(subscription, &sender);
	snd_seq_port_subscribe_set_dest(subscription, &dest);
}

/* Returns whether the connection stands, and if so takes its options from the kernel. */
static bool refresh(struct saved_connection *connection)
{
	snd_seq_port_subscribe_t *found;

	snd_seq_port_subscribe_alloca(&found);
	address_subscription(found, connection);
	if (snd_seq_get_port_subscription(seq, found))
		return false;
	connection->queue = snd_seq_port_subscribe_get_queue(found);
	connection->flags = (connection->flags & CONNECTION_TO_PROGRAM) | CONNECTION_LIVE |
		(snd_seq_port_subscribe_get_exclusive(found) ? CONNECTION_EXCLUSIVE : 0) |
		(snd_seq_port_subscribe_get_time_update(found) ? CONNECTION_STAMPED : 0) |
		(snd_seq_port_subscribe_get_time_real(found) ? CONNECTION_REAL_TIME : 0);
	state_changed();
	return true;
}

static void subscribe(struct saved_connection *connection)
{
	unsigned int flags = connection->flags;
	snd_seq_port_subscribe_t *made;
	int ret;

	snd_seq_port_subscribe_alloca(&made);
	address_subscription(made, connection);
	snd_seq_port_subscribe_set_queue(made, connection->queue);
	snd_seq_port_subscribe_set_exclusive(made, !!(flags & CONNECTION_EXCLUSIVE));
	snd_seq_port_subscribe_set_time_update(made, !!(flags & CONNECTION_STAMPED));
	snd_seq_port_subscribe_set_time_real(made, !!(flags & CONNECTION_REAL_TIME));
	ret = snd_seq_subscribe_port(seq, made);
	/* After a failure the connection is kept for later: the card may have gone again. */
	if (!refresh(connection) && ret)
		log_warn("cannot connect %s:%u to %s:%u again: %s", connection->sender.name,
			 connection->sender.seq_port, connection->dest.name,
			 connection->dest.seq_port, snd_strerror(ret));
}

static bool same_seq_port(const struct saved_end *a, const struct saved_end *b)
{
	return a->seq_port == b->seq_port && !strcmp(a->name, b->name);
}

/* Whether @connection is kept while this end of it is absent. */
static bool waits_for(const struct saved_connection *connection, const struct saved_end *end)
{
	return !(connection->flags & CONNECTION_TO_PROGRAM) || enrolled_by_client(end->name) ||
	       config_waits_for(end->name);
}

static void restore(struct saved_connection *connection, const struct saved_end *came)
{
	struct saved_connection made = *connection;
	struct saved_end *near = same_seq_port(&made.sender, came) ? &made.sender : &made.dest;
	struct saved_end *far = near == &made.sender ? &made.dest : &made.sender;

	near->client = came->client;
	if (config.restore_connections && find_again(&made, far)) {
		*connection = made;
		subscribe(connection);
	} else if (!config.restore_connections || !waits_for(&made, far)) {
		forget(connection);
	}
}

/*
 * Restores the connections that were waiting for this port. A program can take any name, even
 * that of some hardware, so it gets only connections that were made to a program.
 */
static void restore_waiting(const struct seq_port_facts *came)
{
	for_each_connection(c)
		if (!(c->flags & CONNECTION_LIVE) &&
		    (!came->is_program || (c->flags & CONNECTION_TO_PROGRAM)) &&
		    (same_seq_port(&c->sender, &came->end) || same_seq_port(&c->dest, &came->end)))
			restore(c, &came->end);
}

static void program_started(struct loop_timer *timer)
{
	snd_seq_port_info_t *seq_port;
	struct seq_port_facts came;

	snd_seq_port_info_alloca(&seq_port);
	snd_seq_port_info_set_client(seq_port, timer - starting);
	snd_seq_port_info_set_port(seq_port, -1);
	while (!snd_seq_query_next_port(seq, seq_port))
		if (look_up(*snd_seq_port_info_get_addr(seq_port), &came) && came.is_program &&
		    !enrolled_by_client(came.end.name) && config_waits_for(came.end.name))
			restore_waiting(&came);
}

static void seq_port_came(snd_seq_addr_t address)
{
	struct seq_port_facts came;

	if (!look_up(address, &came))
		return;
	if (came.is_program)
		loop_timer_set(&starting[address.client], clock_now_us() + PROGRAM_START_US,
			       program_started);
	else
		restore_waiting(&came);
}

static void lose_end(struct saved_connection *connection, const struct saved_end *end)
{
	connection->flags &= ~CONNECTION_LIVE;
	state_changed();
	if (!waits_for(connection, end))
		forget(connection);
}

static void seq_port_went(snd_seq_addr_t address)
{
	for_each_connection(c)
		if ((c->flags & CONNECTION_LIVE) &&
		    (is_at(&c->sender, address) || is_at(&c->dest, address)))
			lose_end(c, is_at(&c->sender, address) ? &c->sender : &c->dest);
	last_ours[address.client].seq_ports &= ~port_bit(address);
}

static bool recall(snd_seq_addr_t address, struct seq_port_facts *facts)
{
	if (look_up(address, facts))
		return true;
	*facts = last_ours[address.client].facts;
	facts->end.seq_port = address.port;
	return last_ours[address.client].seq_ports & port_bit(address);
}

/*
 * Some ports may be connected only by their own client, which then does so by itself. JACK and
 * PipeWire have such ports, and so has the driver, for the sequencer's announcements. We could
 * not restore those connections, so we do not remember them.
 */
static bool others_may_connect(const struct seq_port_facts *facts, unsigned int capability)
{
	return (facts->capabilities & (capability | SND_SEQ_PORT_CAP_NO_EXPORT)) == capability;
}

static void log_forgotten(const struct saved_connection *connection)
{
	log_warn("only %d connections are remembered, and that from %s:%u to %s:%u is not",
		 STATE_CONNECTIONS_MAX, connection->sender.name, connection->sender.seq_port,
		 connection->dest.name, connection->dest.seq_port);
}

static void remember(const struct saved_connection *connection)
{
	for (unsigned int i = 0; state.connection_count == STATE_CONNECTIONS_MAX; i++) {
		if (i == STATE_CONNECTIONS_MAX) {
			log_forgotten(connection);
			return;
		}
		if (!(state.connections[i].flags & CONNECTION_LIVE)) {
			log_forgotten(&state.connections[i]);
			forget(&state.connections[i]);
		}
	}
	state.connections[state.connection_count++] = *connection;
	state_changed();
}

/*
 * The user has just made or removed the connection @like. That overrides any saved one between
 * ports of the same names, which must not come back later.
 */
static void forget_waiting(struct saved_connection like)
{
	for_each_connection(c)
		if (!(c->flags & CONNECTION_LIVE) && same_seq_port(&c->sender, &like.sender) &&
		    same_seq_port(&c->dest, &like.dest))
			forget(c);
}

static void connected(snd_seq_addr_t sender_address, snd_seq_addr_t dest_address)
{
	struct saved_connection made = { .flags = CONNECTION_LIVE };
	struct seq_port_facts sender, dest;

	if (!recall(sender_address, &sender) || !recall(dest_address, &dest) ||
	    !(sender.is_ours || dest.is_ours) ||
	    !others_may_connect(&sender, SND_SEQ_PORT_CAP_SUBS_READ) ||
	    !others_may_connect(&dest, SND_SEQ_PORT_CAP_SUBS_WRITE) ||
	    find_live(sender_address, dest_address))
		return;
	made.sender = sender.end;
	made.dest = dest.end;
	if (sender.is_program || dest.is_program)
		made.flags |= CONNECTION_TO_PROGRAM;
	refresh(&made);
	forget_waiting(made);
	remember(&made);
}

static void disconnected(snd_seq_addr_t sender, snd_seq_addr_t dest)
{
	struct saved_connection *connection = find_live(sender, dest);

	if (!connection)
		return;
	connection->flags &= ~CONNECTION_LIVE;
	forget_waiting(*connection);
}

static void survey_seq_port(snd_seq_addr_t address, snd_seq_query_subs_type_t direction)
{
	snd_seq_query_subscribe_t *query;

	snd_seq_query_subscribe_alloca(&query);
	snd_seq_query_subscribe_set_root(query, &address);
	snd_seq_query_subscribe_set_type(query, direction);
	for (int index = 1; !snd_seq_query_port_subscribers(seq, query); index++) {
		snd_seq_addr_t other = *snd_seq_query_subscribe_get_addr(query);

		if (direction == SND_SEQ_QUERY_SUBS_READ)
			connected(address, other);
		else
			connected(other, address);
		snd_seq_query_subscribe_set_index(query, index);
	}
}

void connections_survey(snd_seq_t *sequencer)
{
	snd_seq_client_info_t *client;
	snd_seq_port_info_t *seq_port;

	seq = sequencer;
	for_each_connection(c) {
		if (!(c->flags & CONNECTION_LIVE))
			continue;
		if (!is_still_there(&c->sender))
			lose_end(c, &c->sender);
		else if (!is_still_there(&c->dest))
			lose_end(c, &c->dest);
		else if (!refresh(c))
			forget(c);
	}
	snd_seq_client_info_alloca(&client);
	snd_seq_port_info_alloca(&seq_port);
	snd_seq_client_info_set_client(client, -1);
	while (!snd_seq_query_next_client(seq, client)) {
		if (!enrolled_by_client(snd_seq_client_info_get_name(client)))
			continue;
		snd_seq_port_info_set_client(seq_port, snd_seq_client_info_get_client(client));
		snd_seq_port_info_set_port(seq_port, -1);
		while (!snd_seq_query_next_port(seq, seq_port)) {
			seq_port_came(*snd_seq_port_info_get_addr(seq_port));
			survey_seq_port(*snd_seq_port_info_get_addr(seq_port),
					SND_SEQ_QUERY_SUBS_READ);
			survey_seq_port(*snd_seq_port_info_get_addr(seq_port),
					SND_SEQ_QUERY_SUBS_WRITE);
		}
	}
}

void connections_announced(const snd_seq_event_t *event)
{
	switch (event->type) {
	case SND_SEQ_EVENT_PORT_START:
		seq_port_came(event->data.addr);
		break;
	case SND_SEQ_EVENT_PORT_EXIT:
		seq_port_went(event->data.addr);
		break;
	case SND_SEQ_EVENT_PORT_SUBSCRIBED:
		connected(event->data.connect.sender, event->data.connect.dest);
		break;
	case SND_SEQ_EVENT_PORT_UNSUBSCRIBED:
		disconnected(event->data.connect.sender, event->data.connect.dest);
		break;
	}
}

/*
 * Whether this end disappeared when the last daemon stopped. Paced ports always do, and so
 * does a card, unless it has outlived that daemon.
 */
static bool went_with_daemon(const struct saved_end *end, bool (*outlived)(const char *card_name))
{
	return enrolled_by_client(end->name) && !outlived(end->name);
}

void connections_start(bool (*outlived)(const char *card_name))
{
	for_each_connection(c)
		if (went_with_daemon(&c->sender, outlived) || went_with_daemon(&c->dest, outlived))
			c->flags &= ~CONNECTION_LIVE;
}

void connections_stop(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(starting); i++)
		loop_timer_cancel(&starting[i]);
}
