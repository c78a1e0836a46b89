// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * instrument WIRE [model=ID] [NAME=NUMBER...]: a scripted instrument in real time, until it is killed.
 *
 * WIRE is a device to read and write, or SETUP:ID for a new card as in tests/guest/lib/rig.h.
 * With sampler=1 it is that of tests/unit/lib/sampler.h, and the names are its script's.
 * With model=ID it is that synthesizer of tests/unit/lib/synth.h, such as dx7, and likewise.
 * Otherwise it is a synthesizer that loses a SysEx if it is rushed: it is busy for busy_ms after
 * each, and for fifo_ms after each fifo bytes of one. It has these files, in the working folder:
 *
 *	ready		appears once it listens
 *	heard		every byte that reached it
 *	stored		the SysEx that the synthesizer kept
 *	lost		a line for each that it did not
 *	question	if it hears this, it says what the file "answer" holds
 *	say		a FIFO of bytes for it to say
 *	memory		the sampler's, after a whole dump: a line about it, and then a value a line
 *			a model's stored patches, as they are now
 *	edit		a model's edit buffer
 *	panel		a FIFO: any line starts a model's dump, as from its panel
 *	wire-use	in percent, over that dump
 */
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/guest/lib/rig.h"
#include "tests/unit/lib/sampler.h"
#include "tests/unit/lib/synth.h"

#define BYTE_US 320

static struct sampler_script script;
static struct synth_script model_script;
static struct synth synth;
static const char *model;
static uint32_t is_sampler, busy_ms, fifo, fifo_ms;
static int wire;

static void set_option(const char *word)
{
#define SCRIPT(name) { #name, &script.name }
#define MODEL(name) { #name, &model_script.name }
	static const struct {
		const char *name;
		uint32_t *value;
	} options[] = {
		{ "sampler", &is_sampler }, { "busy_ms", &busy_ms }, { "fifo", &fifo },
		{ "fifo_ms", &fifo_ms }, SCRIPT(device), SCRIPT(mute), SCRIPT(delay_ms),
		SCRIPT(cancel_at), SCRIPT(stop_at), SCRIPT(refuse_at), SCRIPT(refusals),
		SCRIPT(wait_at), SCRIPT(wait_ms), SCRIPT(repeat_at), SCRIPT(skip_at),
		MODEL(seed), MODEL(unplugged), MODEL(protect), MODEL(damage_at), MODEL(shorten_at),
		MODEL(damage_every), MODEL(complain_at),
	};
	size_t length = strcspn(word, "=");

	if (!strncmp(word, "model=", length + 1)) {
		model = word + length + 1;
		return;
	}
	for (size_t i = 0; i < sizeof(options) / sizeof(options[0]); i++) {
		if (word[length] && !strncmp(word, options[i].name, length) &&
		    !options[i].name[length]) {
			*options[i].value = strtoul(word + length + 1, NULL, 10);
			return;
		}
	}
	test_die("unknown option %s", word);
}

static int create(const char *name)
{
	return MUST(open(name, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0666));
}

static size_t load(const char *name, uint8_t *bytes, size_t size)
{
	int fd = open(name, O_RDONLY);
	ssize_t length = fd < 0 ? 0 : MUST(read(fd, bytes, size));

	if (fd >= 0)
		close(fd);
	return length;
}

/* No wire in the guest takes time, so what it says is let out at a cable's speed. */
static struct {
	uint8_t bytes[1 << 17];
	size_t length, said;
	int64_t next_us;
} speech;

static void say(const uint8_t *bytes, size_t length, int64_t now_us)
{
	if (speech.said == speech.length) {
		speech.said = 0;
		speech.length = 0;
		speech.next_us = now_us + BYTE_US;
	}
	if (length > sizeof(speech.bytes) - speech.length)
		test_die("its speech is too long");
	memcpy(speech.bytes + speech.length, bytes, length);
	speech.length += length;
}

/* Returns when to call it again, at the latest. */
static int64_t speak(int64_t now_us)
{
	size_t count = now_us < speech.next_us ? 0 : (now_us - speech.next_us) / BYTE_US + 1;
	size_t left = speech.length - speech.said;

	if (count > left)
		count = left;
	if (count && write(wire, speech.bytes + speech.said, count) != (ssize_t)count)
		exit(0);
	speech.said += count;
	speech.next_us += count * BYTE_US;
	return count < left ? speech.next_us + (left - count - 1) * BYTE_US : INT64_MAX;
}

/*
 * This program can be held up, so it knows only between which two moments a
 * byte left the cable. It counts as rushed only if it is so for certain.
 */
struct moment {
	int64_t earliest_us, latest_us;
};

static void plain_hear(uint8_t byte, struct moment end, int stored, int lost)
{
	static uint8_t sysex[1 << 17], file[1 << 17];
	static int64_t busy_until_us;
	static size_t length;
	static bool rushed;

	if (byte >= 0xf8 || (byte != 0xf0 && !length))
		return;
	if (byte > 127 && byte != 0xf7) {
		if (length)
			dprintf(lost, "cut by %02X\n", byte);
		length = 0;
		rushed = false;
		if (byte != 0xf0)
			return;
	}
	rushed |= end.latest_us - BYTE_US < busy_until_us || length == sizeof(sysex) - 1;
	sysex[length < sizeof(sysex) - 1 ? length++ : length] = byte;
	if (fifo && length % fifo == 0)
		busy_until_us = end.earliest_us + fifo_ms * 1000;
	if (byte != 0xf7)
		return;

	busy_until_us = end.earliest_us + busy_ms * 1000;
	if (rushed)
		dprintf(lost, "rushed\n");
	else
		MUST(write(stored, sysex, length));
	if (load("question", file, sizeof(file)) == length && !memcmp(file, sysex, length))
		say(file, load("answer", file, sizeof(file)), end.latest_us);
	length = 0;
}

static void save_memory(const struct sampler *sampler)
{
	FILE *file = fopen("memory.new", "w");

	if (sampler->is_file)
		fprintf(file, "file '%s' '%s'\n", sampler->type, sampler->name);
	else
		fprintf(file, "sample %u, %u bits, %u ns, loop %u %u %u, '%s'\n", sampler->number,
			sampler->bits, sampler->period_ns, sampler->loop_type, sampler->loop_start,
			sampler->loop_end, sampler->name);
	for (uint32_t i = 0; i < sampler->length; i++)
		fprintf(file, "%u\n", sampler->memory[i]);
	fclose(file);
	MUST(rename("memory.new", "memory"));
}

static void sampler_step(struct sampler *sampler, uint8_t byte, int64_t now_us)
{
	static int64_t first_us, count;
	bool was_complete = sampler->complete;

	sampler_hear(sampler, byte, now_us);
	if (sampler->state != SAMPLER_RECEIVING)
		return;
	count++;
	if (sampler->packet == 1 && !sampler->heard_length) {
		first_us = now_us;
		count = 0;
	}
	if (sampler->complete && !was_complete)
		dprintf(create("wire-use"), "%.1f\n", 100.0 * count * BYTE_US / (now_us - first_us));
	if (sampler->complete && byte == 0xf7)
		save_memory(sampler);
}

static void save(const char *name, const uint8_t *bytes, size_t length)
{
	int fd = create("new");

	MUST(write(fd, bytes, length));
	close(fd);
	MUST(rename("new", name));
}

/* The files are written before it answers, so they are right once a command has ended. */
static void model_step(bool pressed, int64_t now_us)
{
	static unsigned int saved = UINT_MAX;

	if (pressed)
		synth_press_panel(&synth);
	if (saved != synth.stores) {
		save("memory", synth.memory, synth.memory_length);
		save("edit", synth.edit, sizeof(synth.edit));
	}
	saved = synth.stores;
	if (synth.out_length)
		say(synth.out, synth.out_length, now_us);
	synth.out_length = 0;
}

/* It cannot be rushed, since a guest's times are not exact enough for that. */
static void start_model(void)
{
	model_script.device = script.device;
	model_script.mute = script.mute;
	model_script.stop_at = script.stop_at;
	model_script.skip_at = script.skip_at;
	if (!synth_init(&synth, model, &model_script))
		test_die("unknown model %s", model);
	model_step(false, 0);
}

static int64_t later(int64_t one, int64_t other)
{
	return one > other ? one : other;
}

static _Noreturn void play(void)
{
	int heard = create("heard"), stored = create("stored"), lost = create("lost");
	struct pollfd fds[] = {
		{ wire, POLLIN, 0 },
		{ MUST(open("say", O_RDWR)), POLLIN, 0 },
		{ MUST(open("panel", O_RDWR)), POLLIN, 0 },
	};
	int64_t empty_us = clock_us(), wake_us = 0;
	static struct sampler sampler;
	struct moment end = { 0 };

	sampler_init(&sampler, &script);
	poll(fds, 1, 0);
	create("ready");
	for (;;) {
		int64_t before_us = clock_us(), now_us, wait_us = wake_us - before_us;
		uint8_t bytes[4096];
		ssize_t length = 0;

		wait_us = wait_us > 5000 ? 5000 : later(wait_us, 0);
		ppoll(fds, 3, &(struct timespec){ 0, wait_us * 1000 }, NULL);
		if (fds[0].revents) {
			before_us = clock_us();
			length = read(wire, bytes, sizeof(bytes));
			if (length <= 0)
				exit(0);
		}
		now_us = clock_us();
		for (ssize_t i = 0; i < length; i++) {
			end.earliest_us = later(end.earliest_us, empty_us) + BYTE_US;
			end.latest_us = later(end.latest_us, now_us) + BYTE_US;
			if (is_sampler)
				sampler_step(&sampler, bytes[i], end.latest_us);
			else if (model)
				synth_hear(&synth, bytes[i], end.latest_us);
			else
				plain_hear(bytes[i], end, stored, lost);
		}
		if (length)
			MUST(write(heard, bytes, length));
		if (!fds[0].revents)
			empty_us = before_us;
		if (fds[1].revents)
			say(bytes, MUST(read(fds[1].fd, bytes, sizeof(bytes))), now_us);
		if (model)
			model_step(fds[2].revents && read(fds[2].fd, bytes, sizeof(bytes)) > 0, now_us);

		sampler_act(&sampler, now_us);
		if (sampler.out_length)
			say(sampler.out, sampler.out_length, now_us);
		sampler.out_length = 0;
		wake_us = speak(clock_us());
		if (sampler.due_us < (uint64_t)wake_us)
			wake_us = sampler.due_us;
	}
}

int main(int argc, char **argv)
{
	char *id = argc > 1 ? argv[1] : NULL;

	if (!id)
		test_die("usage: instrument WIRE [model=ID] [NAME=NUMBER...]");
	for (int i = 2; i < argc; i++)
		set_option(argv[i]);
	if (*id == '/') {
		wire = MUST(open(id, O_RDWR | O_NOCTTY));
	} else {
		strsep(&id, ":");
		wire = rig_open(argv[1], id).wire;
		MUST(fcntl(wire, F_SETFL, 0));
	}
	MUST(mkfifo("say", 0666));
	MUST(mkfifo("panel", 0666));
	if (model)
		start_model();
	play();
}
