// SPDX-License-Identifier: GPL-2.0-or-later
#include <fcntl.h>
#include <unistd.h>

#include "cli/shared/monitor_source.h"
#include "lib/alsa/hwdep.h"
#include "lib/jobs/io_device.h"
#include "util/clock.h"

/* ALSA's largest. With stamps, each byte off the wire can take 32 of these: 10 s in all. */
#define INPUT_BUFFER_BYTES (1 << 20)

/* The kernel's stamps tell when bytes came, however late a slow terminal lets them be read. */
static int set_up_input(struct monitor_source *source)
{
	snd_rawmidi_t *rawmidi = source->rawmidi;
	snd_rawmidi_params_t *params;
	struct pollfd poll_fd;
	int ret;

	ret = snd_rawmidi_params_malloc(&params);
	if (ret < 0)
		return ret;
	snd_rawmidi_params_current(rawmidi, params);
	snd_rawmidi_params_set_buffer_size(rawmidi, params, INPUT_BUFFER_BYTES);
	source->stamped =
		!snd_rawmidi_params_set_read_mode(rawmidi, params, SND_RAWMIDI_READ_TSTAMP) &&
		!snd_rawmidi_params_set_clock_type(rawmidi, params, SND_RAWMIDI_CLOCK_MONOTONIC);
	ret = snd_rawmidi_params(rawmidi, params);
	snd_rawmidi_params_free(params);
	if (ret < 0)
		return ret;

	if (snd_rawmidi_poll_descriptors(rawmidi, &poll_fd, 1) != 1)
		return -ENOTSUP;
	source->fd = poll_fd.fd;
	return 0;
}

static int open_sequencer(struct monitor_source *source, struct error *err)
{
	int ret = io_sequencer.open(&source->sequencer, source->endpoint, true, false);

	if (ret)
		return error_errno(err, ERR_NO_PORT, ret, "cannot open the input of %s",
				   source->endpoint->name);
	source->fd = io_sequencer.descriptor(source->sequencer, POLLIN);
	return 0;
}

int monitor_source_open(struct monitor_source *source, struct error *err)
{
	int ret;

	if (source->output)
		return hwdep_open(source->endpoint, O_RDONLY, &source->fd, err);
	if (!endpoint_has_rawmidi(source->endpoint))
		return open_sequencer(source, err);

	ret = snd_rawmidi_open(&source->rawmidi, NULL, source->endpoint->name,
			       SND_RAWMIDI_NONBLOCK);
	if (ret < 0)
		return error_errno(err, ERR_NO_PORT, ret, "cannot open the input of %s",
				   source->endpoint->name);
	ret = set_up_input(source);
	if (ret < 0) {
		snd_rawmidi_close(source->rawmidi);
		return error_errno(err, ERR_FAILED, ret, "cannot set up the input of %s",
				   source->endpoint->name);
	}
	return 0;
}

static bool overran(snd_rawmidi_t *rawmidi)
{
	snd_rawmidi_status_t *status;
	bool lost;

	if (snd_rawmidi_status_malloc(&status))
		return false;
	lost = !snd_rawmidi_status(rawmidi, status) && snd_rawmidi_status_get_xruns(status);
	snd_rawmidi_status_free(status);
	return lost;
}

/* These three return how much they read, or a negative errno. */
static ssize_t read_input(struct monitor_source *source)
{
	struct timespec stamp = {};
	uint8_t bytes[256];
	ssize_t length;

	length = source->stamped ? snd_rawmidi_tread(source->rawmidi, &stamp, bytes, sizeof(bytes)) :
				   snd_rawmidi_read(source->rawmidi, bytes, sizeof(bytes));
	if (length > 0) {
		decoder_feed(&source->decoder, bytes, length, source->stamped ?
			     stamp.tv_sec * 1000000ULL + stamp.tv_nsec / 1000 : clock_now_us());
	} else if (overran(source->rawmidi)) {
		/* A full buffer loses the newest bytes, so the hole is after what it held. */
		source->missed = true;
		decoder_break(&source->decoder);
	}
	return length;
}

static ssize_t read_sequencer(struct monitor_source *source)
{
	const uint8_t *bytes;
	ssize_t length = io_sequencer.read(source->sequencer, &bytes, &source->missed);

	if (source->missed)
		decoder_break(&source->decoder);
	if (length > 0)
		decoder_feed(&source->decoder, bytes, length, clock_now_us());
	return length;
}

static ssize_t read_output(struct monitor_source *source)
{
	struct dinmidi_sent records[64];
	ssize_t length = read(source->fd, records, sizeof(records));

	if (length < 0)
		return -errno;
	for (size_t i = 0; i < length / sizeof(records[0]); i++) {
		if (records[i].missed) {
			source->missed = true;
			decoder_break(&source->decoder);
		}
		decoder_feed(&source->decoder, records[i].bytes, records[i].length,
			     records[i].time_ns / 1000);
	}
	return length;
}

int monitor_source_read(struct monitor_source *source, struct error *err)
{
	ssize_t ret;

	source->missed = false;
	if (source->output)
		ret = read_output(source);
	else
		ret = source->sequencer ? read_sequencer(source) : read_input(source);
	source->more = ret > 0;
	if (ret == -ENODEV)
		return error_set(err, ERR_NO_PORT, "%s was unplugged", source->endpoint->name);
	if (ret < 0 && ret != -EAGAIN && ret != -EINTR)
		return error_errno(err, ERR_FAILED, ret, "cannot read %s", source->endpoint->name);
	return 0;
}

void monitor_source_close(struct monitor_source *source)
{
	if (source->output)
		close(source->fd);
	else if (source->sequencer)
		io_sequencer.close(source->sequencer);
	else
		snd_rawmidi_close(source->rawmidi);
	decoder_free(&source->decoder);
}
