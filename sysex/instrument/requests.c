// SPDX-License-Identifier: GPL-2.0-or-later
#include "sysex/instrument/requests.h"

static void add_step(struct bytes *steps, const struct instrument_request *request, int bank,
		     int slot)
{
	const struct patch_kind *kind = request->kind;
	const struct memory_area *area = request->area;
	struct request_step step = { request, {}, bank, slot, request->bytes };

	if (kind) {
		step.values.bank = kind_bank_value(kind, bank < 0 ? 0 : bank);
		step.values.slot = kind->first_slot + (slot < 0 ? 0 : slot);
	}
	if (!area) {
		bytes_append(steps, &step, sizeof(step));
		return;
	}
	for (size_t i = 0; i < kind->part_count; i++) {
		step.values.address = area->address + (slot < 0 ? 0 : slot) * area->step +
				      kind->parts[i].at;
		step.values.size = kind->parts[i].length;
		step.bytes = step.values.size;
		bytes_append(steps, &step, sizeof(step));
	}
}

/* Adds nothing if the instrument has no request for the patches of @kind. */
static void add_bank(struct bytes *steps, const struct instrument *instrument,
		     const struct patch_kind *kind, unsigned int bank)
{
	const struct instrument_request *request = instrument_request(instrument, SCOPE_BANK, kind);

	if (request && !request->every) {
		add_step(steps, request, bank, -1);
		return;
	}
	request = request ?: instrument_request(instrument, SCOPE_PATCH, kind);
	for (unsigned int slot = 0; request && slot < kind->slots; slot += request->every ?: 1)
		add_step(steps, request, bank, slot);
}

static void add_everything(struct bytes *steps, const struct instrument *instrument,
			   const struct patch_kind *only)
{
	const struct patch_kind *first = instrument->kind_count ? instrument->kinds : NULL;
	const struct instrument_request *request = instrument_request(instrument, SCOPE_EVERYTHING,
								      only ?: first);

	if (request && (!only || instrument->kind_count == 1)) {
		add_step(steps, request, -1, -1);
		return;
	}
	for (size_t i = 0; i < instrument->kind_count; i++) {
		const struct patch_kind *kind = &instrument->kinds[i];

		for (unsigned int bank = 0; bank < kind->banks.count; bank++)
			if (!only || kind == only)
				add_bank(steps, instrument, kind, bank);
	}
}

static int add_steps(struct bytes *steps, const struct instrument *instrument,
		     const struct request_wish *wish, struct error *err)
{
	const struct patch_kind *kind = wish->kind ?: instrument->kinds;
	const struct instrument_request *request;

	if (wish->scope == SCOPE_EVERYTHING) {
		add_everything(steps, instrument, wish->kind);
		return 0;
	}
	if (!instrument->kind_count)
		return 0;
	if (wish->scope != SCOPE_EDIT &&
	    kind_check_place(instrument, kind, wish->bank,
			     wish->scope == SCOPE_PATCH ? wish->slot : 0, err))
		return error_result(err);

	request = instrument_request(instrument, wish->scope, kind);
	if (wish->scope == SCOPE_BANK)
		add_bank(steps, instrument, kind, wish->bank);
	else if (request && wish->scope == SCOPE_PATCH)
		add_step(steps, request, wish->bank, wish->slot);
	else if (request)
		add_step(steps, request, -1, -1);
	return 0;
}

int request_plan(struct request_plan *plan, const struct instrument *instrument,
		 const struct request_wish *wish, struct error *err)
{
	static const char *const wanted[] = {
		[SCOPE_EVERYTHING] = "its memory", [SCOPE_BANK] = "a bank",
		[SCOPE_PATCH] = "one patch", [SCOPE_EDIT] = "its edit buffer",
	};
	struct bytes steps = {};
	int ret = add_steps(&steps, instrument, wish, err);

	if (!ret && steps.failed)
		ret = error_no_memory(err);
	else if (!ret && !steps.length)
		ret = error_set(err, ERR_UNSUPPORTED, "no way is known to ask the %s for %s",
				instrument->name, wanted[wish->scope]);
	if (ret)
		bytes_free(&steps);
	*plan = (struct request_plan){
		(struct request_step *)steps.data, steps.length / sizeof(struct request_step)
	};
	return ret;
}

void request_write(const struct request_step *step, unsigned int device, struct bytes *out)
{
	struct template_values values = step->values;

	values.device = device;
	for (size_t i = 0; i < step->request->send_count; i++)
		template_write(&step->request->sends[i], &values, out);
}
