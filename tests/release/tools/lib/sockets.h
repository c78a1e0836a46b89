/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The two ends of a connection to a daemon. Both functions end the program if they fail. */
#ifndef TESTS_RELEASE_SOCKETS_H
#define TESTS_RELEASE_SOCKETS_H

/* Connects to $DINMIDI_SOCKET, or else to the place that releases have by default. */
int connect_to_daemon(void);

/*
 * Runs @command with a socket of ours as its daemon's, and gives @serve each connection in turn.
 * Returns the command's exit code.
 */
int stand_in_for_daemon(char **command, void (*serve)(int fd));

#endif
