// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/unit/lib/studio.h"

#include <stdlib.h>
#include <string.h>

static void tell(struct runner *runner, bool warning, const char *text)
{
	struct studio *studio = container_of(runner, struct studio, runner);

	bytes_printf(&studio->told, "%s%s\n", warning ? "warning: " : "", text);
}

static int run(struct runner *runner, const struct transfer_options *options, const struct bytes *data,
	       struct bytes *received, struct error *err)
{
	struct studio *studio = container_of(runner, struct studio, runner);
	struct cable *cable = &studio->cable;
	struct transfer *transfer;

	studio->transfers++;
	cable_start(cable, *options, data->data, data->length);
	transfer = cable->transfer;
	if (options->kind == TRANSFER_RECEIVE && studio->presses) {
		studio->presses--;
		synth_press_panel(&studio->synth);
	}
	if (studio->lose_at_us > cable->now_us) {
		cable_run_until(cable, studio->lose_at_us);
		if (!transfer_over(transfer) && !transfer_input_lost(transfer))
			transfer_abort(transfer, ERR_TRANSFER, "input was lost", 0, cable->now_us);
	}
	cable_run(cable);

	bytes_append(received, transfer->received.data, transfer->received.length);
	error_format(err, transfer->result, "%s", transfer->text);
	if (!transfer->result && transfer->text[0])
		tell(runner, true, transfer->text);
	transfer_free(transfer);
	cable->transfer = NULL;
	return err->code;
}

void studio_open(struct studio *studio, const char *model, struct synth_script script)
{
	cable_free(&studio->cable);
	bytes_free(&studio->told);
	bytes_free(&studio->dump);
	*studio = (struct studio){ .runner = { .run = run, .tell = tell } };
	if (model && !synth_init(&studio->synth, model, &script))
		abort();
	studio->cable.synth = model ? &studio->synth : NULL;
}

bool studio_was_told(struct studio *studio, const char *text)
{
	return strstr(bytes_text(&studio->told), text);
}
