/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bytes to and from a descriptor: a wire's far end, or a rawmidi device. Hex is as "90 3c 7f". */
#ifndef TESTS_GUEST_LIB_STREAM_H
#define TESTS_GUEST_LIB_STREAM_H

#include "tests/guest/lib/base.h"
#include "util/bytes.h"

/* The SysEx has the bytes that a tty which is not raw would act on. */
#define EVERY_CHANNEL_MESSAGE	"80 3c 00 91 3c 01 a2 3c 10 b3 07 64 c4 05 d5 20 e6 00 40"
#define EVERY_SYSTEM_MESSAGE	"f0 7d 00 03 0a 0d 11 13 7f f7 f1 23 f2 01 02 f3 04 f6 fa fb fc ff"
#define EVERY_KIND_OF_MESSAGE	EVERY_CHANNEL_MESSAGE " " EVERY_SYSTEM_MESSAGE " f8"

struct bytes hex_bytes(const char *hex);

/* A copy of @first, with @second after it. */
struct bytes joined(struct bytes first, struct bytes second);

/* A view of some bytes, which must not be added to. */
struct bytes part_of(struct bytes bytes, size_t start, size_t end);

/* A SysEx of @length bytes in all. Its data depends on @seed, and shows any slip. */
struct bytes test_sysex(size_t length, unsigned int seed);

/* These wait until the descriptor has taken everything, also one that does not block. */
void put_bytes(int fd, struct bytes bytes);
void put_hex(int fd, const char *hex);

/* For more than the buffers on the way can hold. The child ends with 0 once all is written. */
pid_t put_in_background(int fd, struct bytes bytes);

/* Adds at most @most bytes, after waiting up to @wait_ms for the first. Returns how many. */
size_t get_some(int fd, struct bytes *got, size_t most, int wait_ms);

/* Reads until @got has @length bytes. Gives up after PATIENCE_MS with no byte. */
bool get_until(int fd, struct bytes *got, size_t length);

/* Reads until @quiet_ms pass with no byte. */
struct bytes get_until_quiet(int fd, int quiet_ms);

/* Reads up to and with the first byte of this value. */
bool get_through(int fd, struct bytes *got, uint8_t value);

bool expect_same(struct bytes expected, struct bytes got);

/* Whether @got is a first part of @sysex, and then an F7. */
bool expect_cut_short(struct bytes sysex, struct bytes got);

/* Whether exactly these bytes come next. What follows them stays unread. */
bool expect_bytes(int fd, struct bytes expected);
bool expect_hex(int fd, const char *hex);

bool expect_silence(int fd, int ms);

/* Whether these bytes come, and then no more for a while. */
bool expect_only(int fd, const char *hex);

/* Removes the first byte of this value, and returns where it stood, or -1. */
long take_byte(struct bytes *bytes, uint8_t value);

#endif
