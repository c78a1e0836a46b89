// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Most drivers let one program have an endpoint. While a DAW or PipeWire is
 * connected, that program is the sequencer, and this is the way in. It is also
 * the only way to those ports of ours that have no rawmidi device.
 */
#include <sys/ioctl.h>

#include "core/midi/midi.h"
#include "lib/alsa/seq_client.h"
#include "lib/jobs/io_awaited.h"
#include "lib/jobs/io_device.h"
#include "util/clock.h"

/* A parameter event makes four controller messages. */
#define DECODED_MAX	12
#define BITS_A_BYTE	10

struct sequencer {
	snd_seq_t *seq;
	snd_midi_event_t *encoder;
	snd_midi_event_t *decoder;
	uint8_t decoded[DECODED_MAX];
	snd_seq_addr_t peer;
	int hwdep;		/* while we write to a port of ours, and else -1 */
	struct awaited awaited;
};

static void shared_close(void *handle)
{
	struct sequencer *self = handle;

	if (self->seq)
		snd_seq_close(self->seq);
	if (self->encoder)
		snd_midi_event_free(self->encoder);
	if (self->decoder)
		snd_midi_event_free(self->decoder);
	if (self->hwdep >= 0)
		close(self->hwdep);
	bytes_free(&self->awaited.bytes);
	free(self);
}

static int connect_endpoint(struct sequencer *self, const struct endpoint *endpoint, bool in,
			    bool out)
{
	int ret = 0;

	self->hwdep = endpoint->ours && out ? endpoint_open_hwdep(endpoint, O_RDONLY) : -1;
	if (endpoint->ours && out && self->hwdep < 0)
		return -errno;
	/* With no way through the sequencer, the endpoint is as busy as it was found. */
	if (seq_client_open(&self->seq, "dinmidi transfer",
			    SND_SEQ_PORT_CAP_READ | SND_SEQ_PORT_CAP_NO_EXPORT,
			    SND_SEQ_PORT_TYPE_APPLICATION) ||
	    !seq_client_address(self->seq, endpoint, &self->peer))
		return endpoint_has_rawmidi(endpoint) ? -EBUSY : -ENODEV;
	if (snd_midi_event_new(3, &self->encoder) || snd_midi_event_new(0, &self->decoder))
		return -ENOMEM;
	snd_midi_event_no_status(self->decoder, 1);
	if (in)
		ret = snd_seq_connect_from(self->seq, 0, self->peer.client, self->peer.port);
	if (out && !ret)
		ret = snd_seq_connect_to(self->seq, 0, self->peer.client, self->peer.port);
	/* The bridge opens the endpoint without blocking. */
	return ret == -EAGAIN ? -EBUSY : ret;
}

static int shared_open(void **handle, const struct endpoint *endpoint, bool in, bool out)
{
	struct sequencer *self = calloc(1, sizeof(*self));
	int ret = self ? connect_endpoint(self, endpoint, in, out) : -ENOMEM;

	if (!ret)
		*handle = self;
	else if (self)
		shared_close(self);
	return ret;
}

static int shared_descriptor(void *handle, short event)
{
	struct sequencer *self = handle;

	return event == POLLIN ? seq_client_descriptor(self->seq) : -1;
}

static ssize_t bytes_of_event(struct sequencer *self, const snd_seq_event_t *event,
			      const uint8_t **bytes)
{
	if (event->type == SND_SEQ_EVENT_SYSEX) {
		*bytes = event->data.ext.ptr;
		return event->data.ext.len;
	}
	*bytes = self->decoded;
	return snd_midi_event_decode(self->decoder, self->decoded, sizeof(self->decoded), event);
}

static ssize_t shared_read(void *handle, const uint8_t **bytes, bool *lost)
{
	struct sequencer *self = handle;
	snd_seq_event_t *event;
	int ret;

	while ((ret = snd_seq_event_input(self->seq, &event)) != -EAGAIN) {
		if (ret == -ENOSPC) {
			*lost = true;
		} else if (ret < 0) {
			return ret;
		} else if (event->type == SND_SEQ_EVENT_PORT_UNSUBSCRIBED) {
			return -ENODEV;
		} else if (event->source.client == self->peer.client) {
			ssize_t length = bytes_of_event(self, event, bytes);

			if (length > 0)
				return length;
		}
	}
	return 0;
}

static ssize_t shared_write(void *handle, const uint8_t *bytes, size_t length)
{
	struct sequencer *self = handle;
	snd_seq_event_t event;
	int ret;

	snd_seq_ev_clear(&event);
	if (midi_is_sysex_part(bytes[0]))
		snd_seq_ev_set_sysex(&event, length, (void *)bytes);
	else
		snd_midi_event_encode(self->encoder, bytes, length, &event);
	snd_seq_ev_set_source(&event, 0);
	snd_seq_ev_set_dest(&event, self->peer.client, self->peer.port);
	snd_seq_ev_set_direct(&event);
	ret = snd_seq_event_output_direct(self->seq, &event);
	if (ret < 0)
		return ret;
	return self->hwdep < 0 || awaited_add(&self->awaited, bytes, length) ? (ssize_t)length : -ENOMEM;
}

static ssize_t shared_queued(void *handle)
{
	struct sequencer *self = handle;
	struct dinmidi_sent records[64];
	struct dinmidi_status status;
	unsigned int byte_us;
	ssize_t got;

	if (self->hwdep < 0)
		return 0;
	/* This goes first, so that the copy has all that was no longer queued then. */
	if (ioctl(self->hwdep, DINMIDI_IOCTL_STATUS, &status))
		return -errno;
	byte_us = status.mode == DINMIDI_MODE_SERIAL && status.baud ?
		  BITS_A_BYTE * 1000000 / status.baud : MIDI_BYTE_US;
	while ((got = read(self->hwdep, records, sizeof(records))) > 0)
		for (size_t i = 0; i < got / sizeof(*records); i++)
			awaited_take(&self->awaited, &records[i], byte_us);
	if (!status.out_queued)
		awaited_give_up(&self->awaited);
	return awaited_count(&self->awaited, clock_now_us());
}

static int shared_drop(void *handle)
{
	return 0;
}

const struct io_device io_sequencer = {
	/*
	 * One event is safe from other clients' notes, so it should be large. The
	 * bridge's buffer holds 4096 bytes, theirs too, and loses the rest in silence.
	 */
	.lead_bytes	= 3900,
	.open		= shared_open,
	.close		= shared_close,
	.descriptor	= shared_descriptor,
	.read		= shared_read,
	.write		= shared_write,
	.queued		= shared_queued,
	.drop		= shared_drop,
};
