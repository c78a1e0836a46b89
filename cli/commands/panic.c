// SPDX-License-Identifier: GPL-2.0-or-later
/* The panic begins on every port first, and only then does the command wait for them all. */
#include <sys/ioctl.h>

#include "cli/cli.h"
#include "cli/shared/board.h"
#include "core/midi/silence.h"
#include "lib/alsa/control.h"
#include "lib/alsa/hwdep.h"
#include "util/clock.h"

#define LOOK_US		2000
#define SILENCE_BYTES	(3 * MIDI_SILENCE_MESSAGES)

struct target {
	struct endpoint endpoint;
	uint32_t flags;
	int hwdep;		/* while we wait for our driver, and else -1 */
	snd_rawmidi_t *out;	/* where we have to send the messages ourselves */
	uint64_t heard_us;	/* when the port was last seen to take bytes */
	bool told;		/* the user knows that a SysEx is in the way */
};

struct panic {
	struct target targets[ENDPOINTS_MAX];
	int count;
	int code;		/* of the first failure */
};

/* A port that fails must not keep the others sounding. */
static void report(struct panic *panic, const struct error *err)
{
	cli_note("%s", err->text);
	panic->code = panic->code ?: error_result(err);
}

static int write_silence(struct target *target, struct error *err)
{
	uint8_t bytes[SILENCE_BYTES];
	snd_rawmidi_params_t *params;
	ssize_t ret;

	for (unsigned int i = 0; i < MIDI_SILENCE_MESSAGES; i++)
		memcpy(bytes + 3 * i, midi_silence_message(i).bytes, 3);
	/* Not blocking, or the open would wait for an endpoint that is busy. */
	ret = snd_rawmidi_open(NULL, &target->out, target->endpoint.name, SND_RAWMIDI_NONBLOCK);
	if (ret) {
		target->out = NULL;
		return error_errno(err, ERR_NO_PORT, ret, "%s", target->endpoint.name);
	}
	/* With room for it all, the write returns at once and the next port can begin. */
	snd_rawmidi_params_alloca(&params);
	snd_rawmidi_params_current(target->out, params);
	snd_rawmidi_params_set_buffer_size(target->out, params, sizeof(bytes));
	snd_rawmidi_params(target->out, params);
	ret = snd_rawmidi_nonblock(target->out, 0);
	for (size_t at = 0; ret >= 0 && at < sizeof(bytes); at += ret)
		ret = snd_rawmidi_write(target->out, bytes + at, sizeof(bytes) - at);
	return ret < 0 ? error_errno(err, ERR_TRANSFER, ret, "%s", target->endpoint.name) : 0;
}

/* Between an upgrade and the next boot, the module that is loaded may have only the control. */
static int begin_with_old_module(struct target *target, struct error *err)
{
	if (control_set(target->endpoint.card, DINMIDI_CTL_PANIC, 0, true, err))
		return err->code;
	if (target->flags & DINMIDI_PANIC_NOW)
		return error_set(err, ERR_UNSUPPORTED,
				 "%s: the module that is loaded is too old for --now, so this was a plain panic: load the new one",
				 target->endpoint.name);
	return target->flags & DINMIDI_PANIC_ALL ? write_silence(target, err) : 0;
}

static int begin(struct target *target, struct error *err)
{
	int fd, errnum;

	if (!target->endpoint.ours)
		return write_silence(target, err);
	if (hwdep_open(&target->endpoint, O_RDWR, &fd, err))
		return err->code;
	if (!ioctl(fd, DINMIDI_IOCTL_PANIC, &target->flags)) {
		target->hwdep = fd;
		target->heard_us = clock_now_us();
		return 0;
	}
	errnum = errno;
	close(fd);
	if (errnum == ENOTTY)
		return begin_with_old_module(target, err);
	return error_errno(err, ERR_NO_PORT, errnum, "%s", target->endpoint.name);
}

static void add_target(struct panic *panic, const struct endpoint *endpoint, uint32_t flags)
{
	struct target *target = &panic->targets[panic->count];
	struct error err;

	for (int i = 0; i < panic->count; i++)
		if (endpoint->card >= 0 && endpoint_same_port(&panic->targets[i].endpoint, endpoint))
			return;
	*target = (struct target){ .endpoint = *endpoint, .flags = flags, .hwdep = -1 };
	panic->count++;
	if (begin(target, &err))
		report(panic, &err);
}

static void add_named(struct panic *panic, const char *name, uint32_t flags)
{
	struct endpoint endpoints[DINMIDI_PORTS_MAX];
	struct error err;
	int count;

	if (endpoint_find_all(name, false, endpoints, &count, &err)) {
		report(panic, &err);
		return;
	}
	for (int i = 0; i < count; i++)
		add_target(panic, &endpoints[i], flags);
}

static void add_all_of_ours(struct panic *panic, uint32_t flags)
{
	static struct endpoint endpoints[ENDPOINTS_MAX];
	int count = endpoint_list(endpoints, true);

	for (int i = 0; i < count; i++) {
		struct dinmidi_status status = { 0 };
		struct error ignored;

		/* An interface that was left at home is no failure, unless it holds a note. */
		if (flags & DINMIDI_PANIC_ALL)
			hwdep_status(&endpoints[i], &status, &ignored);
		add_target(panic, &endpoints[i],
			   status.state & DINMIDI_STATE_UNPLUGGED ? flags & ~DINMIDI_PANIC_ALL : flags);
	}
	if (!count)
		add_named(panic, NULL, flags);
}

static bool holds_nothing(const struct dinmidi_held *held)
{
	return !memcmp(held, &(struct dinmidi_held){ 0 }, sizeof(*held));
}

/* Sets *@over if the note offs have left the wire. */
static int look(struct target *target, bool *over, struct error *err)
{
	const char *name = target->endpoint.name;
	struct dinmidi_playing playing;
	struct dinmidi_status status;

	if (hwdep_playing(target->hwdep, &playing) ||
	    ioctl(target->hwdep, DINMIDI_IOCTL_STATUS, &status))
		return error_set(err, ERR_NO_PORT, "%s: it was unplugged or detached", name);
	*over = !(playing.state & DINMIDI_PLAYING_ENDING);
	if (*over)
		return 0;
	if (status.state & DINMIDI_STATE_UNPLUGGED) {
		*over = holds_nothing(&playing.out) && !(target->flags & DINMIDI_PANIC_ALL);
		return *over ? 0 : error_set(err, ERR_NO_PORT,
					     "%s: it is unplugged, so its notes end only when it is back",
					     name);
	}
	if (status.state & DINMIDI_STATE_CONNECTED)
		target->heard_us = clock_now_us();
	else if (clock_now_us() - target->heard_us > BOARD_CONNECT_WAIT_US)
		return error_set(err, ERR_TIMEOUT,
				 "%s: nothing gets through, so its notes end only when that is mended: run dinmidi doctor",
				 name);
	if ((playing.state & DINMIDI_PLAYING_SYSEX) && !target->told) {
		cli_note("%s: the note offs wait for a SysEx to end: dinmidi panic --now would cut it",
			 name);
		target->told = true;
	}
	return 0;
}

/* Returns whether any port still has note offs to send. */
static bool look_at_ours(struct panic *panic)
{
	bool waiting = false;

	for (struct target *at = panic->targets; at < panic->targets + panic->count; at++) {
		struct error err;
		bool over = false;

		if (at->hwdep < 0)
			continue;
		if (look(at, &over, &err)) {
			report(panic, &err);
		} else if (!over) {
			waiting = true;
			continue;
		}
		close(at->hwdep);
		at->hwdep = -1;
	}
	return waiting;
}

static void drain_others(struct panic *panic)
{
	for (struct target *at = panic->targets; at < panic->targets + panic->count; at++) {
		struct error err;
		int ret;

		if (!at->out)
			continue;
		ret = snd_rawmidi_drain(at->out);
		snd_rawmidi_close(at->out);
		if (ret && error_errno(&err, ERR_TRANSFER, ret, "%s", at->endpoint.name))
			report(panic, &err);
	}
}

static int run(const struct cli_args *args, struct error *err)
{
	uint32_t flags = (cli_flag(args, "all") ? DINMIDI_PANIC_ALL : 0) |
			 (cli_flag(args, "now") ? DINMIDI_PANIC_NOW : 0);
	static struct panic panic;

	for (int i = 0; i < args->endpoint_count; i++)
		add_named(&panic, args->endpoints[i], flags);
	if (!args->endpoint_count)
		add_all_of_ours(&panic, flags);
	while (look_at_ours(&panic))
		usleep(LOOK_US);
	drain_others(&panic);
	return panic.code;
}

static const struct cli_option options[] = {
	{ "all", 'a', NULL, "also end every note on every channel, held or not" },
	{ "now", 0, NULL, "cut a SysEx that is in the way, empty every queue and stop the transfers" },
	{ }
};

static const struct cli_example panic_examples[] = {
	{ "End the hanging notes on every interface", "dinmidi panic" },
	{ "Silence one instrument at once, even in the middle of a dump",
	  "dinmidi panic -p Juno --all --now" },
	{ }
};

CLI_COMMAND(panic, .name = "panic",
	    .summary = "end the notes that are sounding",
	    .description = "Drops the notes that wait to be played, ends those that sound and lifts the pedals. It exits with 0 once the note offs have been sent. It does not cut into a dump, so the note offs may have to wait for the end of a SysEx message.\n"
			   "Another driver's port does not know which notes are held, so there it always acts as with --all.",
	    .topic = TOPIC_PLAYING,
	    .examples = panic_examples,
	    .port = "a port, or a card's name for all its ports; it may be given several times. Without it, every port of every dinmidi card",
	    .options = options, .run = run);
