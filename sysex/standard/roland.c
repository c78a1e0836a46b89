// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/standard/roland.h"

#include <string.h>

#include "core/midi/midi.h"
#include "sysex/file/dump.h"
#include "sysex/instrument/maker.h"
#include "sysex/instrument/template.h"

/* Device numbers stay below this, and the older form's operations start here. */
#define OLD_OPERATION_MIN	0x30
#define OLD_HEAD_LENGTH		5

/* F0 41 37 channel 23 20 01 00 tone, and four tones as 256 nibbles. */
#define JUNO_MODEL		0x23
#define JUNO_BANK		0x37
#define JUNO_BANK_HEAD_LENGTH	9
#define JUNO_NIBBLES		256
#define JUNO_TONES_IN_MESSAGE	4

static bool has_old_form(const uint8_t *sysex)
{
	return sysex[2] >= OLD_OPERATION_MIN && sysex[2] != SYSEX_ALL_DEVICES;
}

/* More than @length while that is not known. */
static size_t head_length(const uint8_t *sysex, size_t length)
{
	size_t model = 3;

	if (length < 3 || has_old_form(sysex))
		return OLD_HEAD_LENGTH;
	while (model < length && !sysex[model])
		model++;
	return model + 2;
}

bool roland_head_is_pending(const uint8_t *sysex, size_t length)
{
	return length >= 2 && sysex[1] == MAKER_ROLAND && length < ROLAND_HEAD_MAX &&
	       sysex[length - 1] != MIDI_SYSEX_END && length < head_length(sysex, length);
}

bool roland_read_head(struct roland_head *head, const uint8_t *sysex, size_t length)
{
	size_t needed = head_length(sysex, length);

	if (length < needed || needed > ROLAND_HEAD_MAX || sysex[0] != MIDI_SYSEX ||
	    sysex[1] != MAKER_ROLAND || midi_is_status(sysex[needed - 1]))
		return false;
	*head = (struct roland_head){
		.length = needed, .operation_at = has_old_form(sysex) ? 2 : needed - 1,
	};
	memcpy(head->bytes, sysex, needed);
	return true;
}

bool roland_read_handshake(struct roland_head *head, const uint8_t *sysex, size_t length)
{
	static const uint8_t operations[] = {
		ROLAND_WSD, ROLAND_RQD, ROLAND_DAT, ROLAND_ACK, ROLAND_EOD, ROLAND_ERR, ROLAND_RJC,
	};

	return roland_read_head(head, sysex, length) &&
	       memchr(operations, roland_operation(head), sizeof(operations));
}

bool roland_same_unit(const struct roland_head *one, const struct roland_head *other)
{
	if (one->length != other->length || one->operation_at != other->operation_at)
		return false;
	for (size_t i = 0; i < one->length; i++)
		if (i != one->operation_at && one->bytes[i] != other->bytes[i])
			return false;
	return true;
}

size_t roland_make(uint8_t message[ROLAND_HEAD_MAX + 1], const struct roland_head *head,
		   uint8_t operation)
{
	memcpy(message, head->bytes, head->length);
	message[head->operation_at] = operation;
	message[head->length] = MIDI_SYSEX_END;
	return head->length + 1;
}

static uint8_t checksum_of(const uint8_t *bytes, size_t length)
{
	unsigned int sum = 0;

	while (length--)
		sum += *bytes++;
	return -sum & 0x7f;
}

bool roland_is_sound(const struct roland_head *head, const uint8_t *sysex, size_t length)
{
	size_t body = length - head->length - 1;

	if (roland_operation(head) == ROLAND_DAT && body < 2)
		return false;
	return !checksum_of(sysex + head->length, body);
}

size_t roland_address_length(const struct roland_head *head, size_t length)
{
	/* An address, a size of as many bytes, and the checksum. */
	size_t body = length - head->length - 1;

	return !roland_is_old(head) && body % 2 && body <= 9 ? body / 2 : 0;
}

static void add_message(struct bytes *out, const struct roland_head *head, uint8_t operation,
			const uint8_t *body, size_t length)
{
	uint8_t start[ROLAND_HEAD_MAX + 1];

	bytes_append(out, start, roland_make(start, head, operation) - 1);
	if (length) {
		bytes_append(out, body, length);
		bytes_add(out, checksum_of(body, length));
	}
	bytes_add(out, MIDI_SYSEX_END);
}

static bool is_junos(const struct roland_head *head)
{
	return roland_is_old(head) && head->bytes[4] == JUNO_MODEL;
}

bool roland_can_wrap(const uint8_t *sysex, size_t length, size_t address_length)
{
	struct roland_head head;

	if (!roland_read_head(&head, sysex, length))
		return false;
	if (roland_is_old(&head))
		return is_junos(&head) && roland_operation(&head) == JUNO_BANK &&
		       length == JUNO_BANK_HEAD_LENGTH + JUNO_NIBBLES + 1;
	return roland_operation(&head) == ROLAND_DT1 && address_length &&
	       length > head.length + address_length + 2 && roland_is_sound(&head, sysex, length);
}

/* Where the unbroken run that starts at @messages ends. @size is how much data it has. */
static size_t run_length(const uint8_t *messages, size_t length, size_t address_length,
			 unsigned int *size)
{
	struct roland_head first, head;
	size_t at, step;

	*size = 0;
	roland_read_head(&first, messages, length);
	for (at = 0; at < length; at += step) {
		step = dump_message_length(messages + at, length - at);
		roland_read_head(&head, messages + at, step);
		if (!roland_same_unit(&first, &head))
			break;
		if (roland_is_old(&head))
			continue;
		if (address_read(messages + at + head.length, address_length) !=
		    address_read(messages + head.length, address_length) + *size)
			break;
		*size += step - head.length - address_length - 2;
	}
	return at;
}

static void wrap_run(struct bytes *out, const uint8_t *run, size_t length, size_t address_length,
		     unsigned int size)
{
	struct bytes range = { 0 };
	struct roland_head head;
	size_t step;

	roland_read_head(&head, run, length);
	if (!roland_is_old(&head)) {
		bytes_append(&range, run + head.length, address_length);
		address_write(&range, size, address_length);
	}
	add_message(out, &head, ROLAND_WSD, range.data, range.length);
	for (size_t at = 0; at < length; at += step) {
		step = dump_message_length(run + at, length - at);
		if (roland_is_old(&head))
			add_message(out, &head, ROLAND_DAT, run + at + JUNO_BANK_HEAD_LENGTH,
				    JUNO_NIBBLES);
		else
			add_message(out, &head, ROLAND_DAT, run + at + head.length,
				    step - head.length - 2);
	}
	add_message(out, &head, ROLAND_EOD, NULL, 0);
	out->failed |= range.failed;
	bytes_free(&range);
}

void roland_wrap(struct bytes *out, const uint8_t *messages, size_t length, size_t address_length)
{
	unsigned int size;
	size_t step;

	for (size_t at = 0; at < length; at += step) {
		step = run_length(messages + at, length - at, address_length, &size);
		wrap_run(out, messages + at, step, address_length, size);
	}
}

static void add_juno_bank(struct bytes *out, const struct roland_head *head, const uint8_t *nibbles,
			  unsigned int index)
{
	const uint8_t start[JUNO_BANK_HEAD_LENGTH] = {
		MIDI_SYSEX, MAKER_ROLAND, JUNO_BANK, head->bytes[3], JUNO_MODEL, 0x20, 0x01, 0x00,
		index * JUNO_TONES_IN_MESSAGE & 0x7f,
	};

	bytes_append(out, start, sizeof(start));
	bytes_append(out, nibbles, JUNO_NIBBLES);
	bytes_add(out, MIDI_SYSEX_END);
}

/* An MKS-50 sends its patches and chords in DATs of other sizes, which only it can tell apart. */
static bool holds_only_tones(const uint8_t *messages, size_t length)
{
	struct roland_head head;
	size_t step;

	for (size_t at = 0; (step = dump_message_length(messages + at, length - at)); at += step) {
		if (!roland_read_handshake(&head, messages + at, step) || !is_junos(&head))
			continue;
		if (roland_operation(&head) == ROLAND_DAT &&
		    step != OLD_HEAD_LENGTH + JUNO_NIBBLES + 2)
			return false;
	}
	return true;
}

void roland_unwrap(struct bytes *out, const uint8_t *messages, size_t length)
{
	bool tones = holds_only_tones(messages, length);
	unsigned int index = 0;
	size_t at, step;

	for (at = 0; (step = dump_message_length(messages + at, length - at)); at += step) {
		const uint8_t *sysex = messages + at;
		struct roland_head head;

		if (!roland_read_handshake(&head, sysex, step) ||
		    (roland_is_old(&head) && !(is_junos(&head) && tones))) {
			bytes_append(out, sysex, step);
		} else if (roland_operation(&head) == ROLAND_WSD ||
			   roland_operation(&head) == ROLAND_EOD) {
			index = 0;
		} else if (roland_operation(&head) != ROLAND_DAT) {
			bytes_append(out, sysex, step);
		} else if (roland_is_old(&head)) {
			add_juno_bank(out, &head, sysex + head.length, index++);
		} else if (bytes_append(out, sysex, step)) {
			/* The checksum does not cover the operation. */
			out->data[out->length - step + head.operation_at] = ROLAND_DT1;
		}
	}
	bytes_append(out, messages + at, length - at);
}

const char *roland_shortfall(const uint8_t *messages, size_t length)
{
	size_t step, address_length = 0;
	size_t announced = 0, got = 0;
	bool open = false, data = false;

	for (size_t at = 0; (step = dump_message_length(messages + at, length - at)); at += step) {
		struct roland_head head;
		const uint8_t *body;

		if (!roland_read_handshake(&head, messages + at, step))
			continue;
		body = messages + at + head.length;
		if (roland_operation(&head) == ROLAND_WSD) {
			address_length = roland_address_length(&head, step);
			announced = address_read(body + address_length, address_length);
			got = 0;
			open = true;
			data = false;
		} else if (roland_operation(&head) == ROLAND_DAT) {
			if (step >= head.length + address_length + 2)
				got += step - head.length - address_length - 2;
			open = true;
			data = true;
		} else if (roland_operation(&head) == ROLAND_EOD) {
			if (!data || got < announced)
				return "the instrument sent less than it had announced";
			open = false;
			announced = 0;
		}
	}
	return open ? "the instrument began a dump with a handshake, and did not end it" : NULL;
}
