/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card's rawmidi device, controls and counters, by the card's number. */
#ifndef TESTS_GUEST_LIB_CARD_H
#define TESTS_GUEST_LIB_CARD_H

#include <fcntl.h>

#include "driver/uapi/dinmidi.h"
#include "tests/guest/lib/base.h"

bool card_exists(int card);

/* The lowest number of a card of ours that is on this tty, or on any for NULL. Else -1. */
int card_find(const char *tty);

/* Like open(). @device is "midi", "control" or "hw". */
int card_open(int card, const char *device, int flags);
int port_open(int card, int port, const char *device, int flags);

/* Descriptors that block. The reader gets all that comes in after this call. */
int card_reader(int card);
int card_writer(int card);
int port_reader(int card, int port);
int port_writer(int card, int port);

/* Like ioctl(). */
int writer_drain(int writer);
int writer_drop(int writer);

/* Sets the size of a reader's or a writer's buffer in ALSA, which is 4096 at first. */
void rawmidi_set_buffer(int fd, size_t size);

/* By a name of the uapi header. */
bool control_get(int card, const char *name);
void control_set(int card, const char *name, bool on);
/* Like ioctl(), on an open control device. */
int control_write(int device, const char *name, bool on);

/* Returns a descriptor that gets the change events of all controls. */
int control_watch(int card);
bool expect_control_event(int watch, const char *name);

/* All of /proc/asound/cardN/dinmidi, or NULL. */
char *card_report(int card);

/* One value of it. It lasts until the next call; NULL if there is none. */
const char *card_info(int card, const char *name);
long card_counter(int card, const char *name);
/* Whether the counter comes to have this value. */
bool expect_counter(int card, const char *name, long value);

struct dinmidi_status card_status(int card);
struct dinmidi_status port_status(int card, int port);

#endif
