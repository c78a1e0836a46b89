// SPDX-License-Identifier: GPL-2.0-or-later
/* This uses ALSA's ioctls, since alsa-lib's handles have no plain descriptor to read and write. */
#include <poll.h>
#include <sound/asound.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/guest/lib/card.h"

#define CARDS_MAX 32

bool card_exists(int card)
{
	char path[48];

	snprintf(path, sizeof(path), "/sys/class/sound/card%d", card);
	return !access(path, F_OK);
}

int card_find(const char *tty)
{
	for (int card = 0; card < CARDS_MAX; card++) {
		const char *name = card_info(card, "tty");

		if (name && (!tty || !strcmp(name, tty)))
			return card;
	}
	return -1;
}

int port_open(int card, int port, const char *device, int flags)
{
	char path[48];

	if (strcmp(device, "control"))
		snprintf(path, sizeof(path), "/dev/snd/%sC%dD%d", device, card, port);
	else
		snprintf(path, sizeof(path), "/dev/snd/controlC%d", card);
	return open(path, flags | O_CLOEXEC);
}

int card_open(int card, const char *device, int flags)
{
	return port_open(card, 0, device, flags);
}

int port_reader(int card, int port)
{
	struct pollfd watch = { MUST(port_open(card, port, "midi", O_RDONLY)), POLLIN, 0 };

	/* ALSA starts input at the first read or poll. */
	MUST(poll(&watch, 1, 0));
	return watch.fd;
}

int card_reader(int card)
{
	return port_reader(card, 0);
}

int port_writer(int card, int port)
{
	return MUST(port_open(card, port, "midi", O_WRONLY));
}

int card_writer(int card)
{
	return port_writer(card, 0);
}

int writer_drain(int writer)
{
	int stream = SNDRV_RAWMIDI_STREAM_OUTPUT;

	return ioctl(writer, SNDRV_RAWMIDI_IOCTL_DRAIN, &stream);
}

int writer_drop(int writer)
{
	int stream = SNDRV_RAWMIDI_STREAM_OUTPUT;

	return ioctl(writer, SNDRV_RAWMIDI_IOCTL_DROP, &stream);
}

void rawmidi_set_buffer(int fd, size_t size)
{
	bool reads = (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY;
	struct pollfd watch = { fd, POLLIN, 0 };
	struct snd_rawmidi_params params = {
		.stream = reads ? SNDRV_RAWMIDI_STREAM_INPUT : SNDRV_RAWMIDI_STREAM_OUTPUT,
		.buffer_size = size,
		.avail_min = 1,
		.no_active_sensing = 1,
	};

	MUST(ioctl(fd, SNDRV_RAWMIDI_IOCTL_PARAMS, &params));
	/* That stopped a reader's input. */
	MUST(poll(&watch, 1, 0));
}

static struct snd_ctl_elem_value control_value(const char *name, bool on)
{
	struct snd_ctl_elem_value value = { .id.iface = SNDRV_CTL_ELEM_IFACE_MIXER };

	snprintf((char *)value.id.name, sizeof(value.id.name), "%s", name);
	value.value.integer.value[0] = on;
	return value;
}

bool control_get(int card, const char *name)
{
	struct snd_ctl_elem_value value = control_value(name, false);
	int device = MUST(card_open(card, "control", O_RDONLY));

	MUST(ioctl(device, SNDRV_CTL_IOCTL_ELEM_READ, &value));
	close(device);
	return value.value.integer.value[0];
}

int control_write(int device, const char *name, bool on)
{
	struct snd_ctl_elem_value value = control_value(name, on);

	return ioctl(device, SNDRV_CTL_IOCTL_ELEM_WRITE, &value);
}

void control_set(int card, const char *name, bool on)
{
	int device = MUST(card_open(card, "control", O_RDWR));

	MUST(control_write(device, name, on));
	close(device);
}

int control_watch(int card)
{
	int device = MUST(card_open(card, "control", O_RDONLY)), on = 1;

	MUST(ioctl(device, SNDRV_CTL_IOCTL_SUBSCRIBE_EVENTS, &on));
	return device;
}

bool expect_control_event(int watch, const char *name)
{
	struct pollfd events = { watch, POLLIN, 0 };
	struct snd_ctl_event event;

	while (poll(&events, 1, patient_ms(PATIENCE_MS)) > 0 &&
	       read(watch, &event, sizeof(event)) == sizeof(event))
		if (event.data.elem.mask == SNDRV_CTL_EVENT_MASK_VALUE &&
		    !strcmp((char *)event.data.elem.id.name, name))
			return true;
	test_note("no change event came for \"%s\"", name);
	return false;
}

char *card_report(int card)
{
	char path[48];

	snprintf(path, sizeof(path), "/proc/asound/card%d/dinmidi", card);
	return file_text(path);
}

const char *card_info(int card, const char *name)
{
	char *rest, *line;
	static char *text;

	free(text);
	text = card_report(card);
	for (rest = text; (line = strsep(&rest, "\n"));)
		if (!strcmp(strsep(&line, " "), name))
			return line;
	return NULL;
}

long card_counter(int card, const char *name)
{
	const char *value = card_info(card, name);

	if (!value)
		test_die("card %d has no counter %s", card, name);
	return atol(value);
}

bool expect_counter(int card, const char *name, long value)
{
	if (SOON(card_counter(card, name) == value))
		return true;
	test_note("%s is %ld, not %ld", name, card_counter(card, name), value);
	return false;
}

struct dinmidi_status port_status(int card, int port)
{
	int hwdep = MUST(port_open(card, port, "hw", O_RDONLY));
	struct dinmidi_status status;

	MUST(ioctl(hwdep, DINMIDI_IOCTL_STATUS, &status));
	close(hwdep);
	return status;
}

struct dinmidi_status card_status(int card)
{
	return port_status(card, 0);
}
