// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/unit/lib/cable.h"

#define BYTE_US 320

uint64_t cable_time_us(const struct cable_log *log, size_t index)
{
	return ((const uint64_t *)log->times.data)[index];
}

uint64_t cable_gap_us(const struct cable *cable, size_t index)
{
	return cable_time_us(&cable->out, index) - cable_time_us(&cable->out, index - 1) - BYTE_US;
}

static void log_byte(struct cable_log *log, uint8_t byte, uint64_t time_us)
{
	bytes_add(&log->bytes, byte);
	bytes_append(&log->times, &time_us, sizeof(time_us));
}

void cable_feed(struct cable *cable, uint64_t at_us, const uint8_t *bytes, size_t length)
{
	size_t count = cable->in.bytes.length;

	if (count && cable_time_us(&cable->in, count - 1) > at_us)
		at_us = cable_time_us(&cable->in, count - 1);
	for (size_t i = 0; i < length; i++)
		log_byte(&cable->in, bytes[i], at_us + (i + 1) * BYTE_US);
}

void cable_start(struct cable *cable, struct transfer_options options, const uint8_t *data,
		 size_t length)
{
	options.timeout_ms = options.timeout_ms ?: 5000;
	options.silence_ms = options.silence_ms ?: 1000;
	cable->transfer = transfer_new(&options, &cable->pauses, data, length);
	transfer_start(cable->transfer, cable->now_us);
}

static void step_output(struct cable *cable)
{
	struct transfer *transfer = cable->transfer;
	uint8_t byte;

	if (cable->piece_taken == transfer->out_length) {
		cable->piece_taken = 0;
		cable->piece_us = 0;
		transfer_sent(transfer, cable->now_us);
		return;
	}
	byte = transfer->out[cable->piece_taken++];
	log_byte(&cable->out, byte, cable->now_us);
	if (cable->sampler)
		sampler_hear(cable->sampler, byte, cable->now_us);
	if (cable->synth)
		synth_hear(cable->synth, byte, cable->now_us);
	if (cable->piece_taken < transfer->out_length)
		cable->piece_us += BYTE_US;
	else
		cable->piece_us += cable->host_delay_us + cable->sent_delay_us;
}

static uint64_t earlier(uint64_t one, uint64_t other)
{
	return one < other ? one : other;
}

void cable_run_until(struct cable *cable, uint64_t until_us)
{
	struct transfer *transfer = cable->transfer;
	struct sampler *sampler = cable->sampler;

	while (!transfer_over(transfer)) {
		uint64_t in_us = TRANSFER_NEVER, next_us;

		if (sampler) {
			cable_feed(cable, cable->now_us, sampler->out, sampler->out_length);
			sampler->out_length = 0;
		}
		if (cable->synth) {
			cable_feed(cable, cable->now_us, cable->synth->out, cable->synth->out_length);
			cable->synth->out_length = 0;
		}
		if (transfer->out_length && !cable->piece_us)
			cable->piece_us = cable->now_us + cable->host_delay_us + BYTE_US;
		if (cable->in_taken < cable->in.bytes.length)
			in_us = cable_time_us(&cable->in, cable->in_taken) + cable->host_delay_us;

		next_us = earlier(earlier(in_us, cable->piece_us ?: TRANSFER_NEVER),
				  earlier(transfer->deadline_us,
					  sampler ? sampler->due_us : SAMPLER_IDLE));
		if (next_us >= until_us) {
			cable->now_us = until_us;
			return;
		}
		if (next_us > cable->now_us)
			cable->now_us = next_us;
		if (cable->piece_us && next_us == cable->piece_us)
			step_output(cable);
		else if (next_us == in_us)
			transfer_input(transfer, cable->in.bytes.data + cable->in_taken++, 1,
				       cable->now_us);
		else if (next_us == transfer->deadline_us)
			transfer_expire(transfer, cable->now_us);
		else
			sampler_act(sampler, cable->now_us);
	}
}

int cable_run(struct cable *cable)
{
	cable_run_until(cable, TRANSFER_NEVER);
	return cable->transfer->result;
}

void cable_cancel(struct cable *cable)
{
	transfer_abort(cable->transfer, ERR_CANCELLED, "cancelled", cable->piece_taken,
		       cable->now_us);
	cable->piece_taken = 0;
	cable->piece_us = 0;
}

void cable_free(struct cable *cable)
{
	transfer_free(cable->transfer);
	bytes_free(&cable->out.bytes);
	bytes_free(&cable->out.times);
	bytes_free(&cable->in.bytes);
	bytes_free(&cable->in.times);
	*cable = (struct cable){ 0 };
}
