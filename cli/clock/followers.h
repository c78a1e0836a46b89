/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The ports that follow the clock. Each is connected to port 0 of our sequencer client, so one
 * event reaches them all, and one that is unplugged takes only its own connection with it.
 */
#ifndef CLI_CLOCK_FOLLOWERS_H
#define CLI_CLOCK_FOLLOWERS_H

#include "lib/alsa/endpoint.h"

enum follower_state {
	FOLLOWER_PRESENT,
	FOLLOWER_AWAY,
	FOLLOWER_BACK,		/* it gets pulses again, but has lost its place in the song */
	FOLLOWER_JOINING,	/* it gets the events for latecomers */
};

struct follower {
	struct endpoint endpoint;
	snd_seq_addr_t address;
	enum follower_state state;
};

struct followers {
	snd_seq_t *seq;
	int count;
	bool one_was_away;
	struct follower list[ENDPOINTS_MAX];
};

#define for_each_follower(follower, followers)			\
	for (struct follower *follower = (followers)->list;	\
	     follower < (followers)->list + (followers)->count; follower++)

/* Adds the ports that @spec names, as endpoint_find_all() reads it. None is added twice. */
int followers_add(struct followers *followers, const char *spec, struct error *err);
int followers_connect(struct followers *followers, snd_seq_t *seq, struct error *err);

/* Finds out which have gone and which are back, and tells the user. */
void followers_look(struct followers *followers);
/* Those that are back begin to join, in place of any earlier ones. Returns whether there are any. */
bool followers_let_join(struct followers *followers);

/* The longest that the driver holds back a message for one of them, on purpose. */
uint32_t followers_delay_us(struct followers *followers);

#endif
