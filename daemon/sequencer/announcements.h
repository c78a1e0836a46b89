/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Hears what comes and goes in the sequencer, for the connections and the paced ports. */
#ifndef DINMIDI_DAEMON_SEQUENCER_ANNOUNCEMENTS_H
#define DINMIDI_DAEMON_SEQUENCER_ANNOUNCEMENTS_H

/* With no sequencer, it logs that and the daemon goes on. */
void announcements_start(void);
/*
 * On return, each card has its paced port and its connections. The sequencer's
 * module may come only with the first card, so this also tries that again.
 */
void announcements_catch_up(void);
/* Takes the paced ports away, unheard, so that their connections stay in the state. */
void announcements_stop(void);

#endif
