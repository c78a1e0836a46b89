// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses what to examine. It opens no tty. */
#include <limits.h>

#include "cli/doctor/doctor.h"
#include "cli/flash/boards.h"
#include "cli/shared/serial.h"
#include "lib/alsa/hwdep.h"
#include "lib/store/enrol.h"

struct visit {
	struct known known;
	struct endpoint endpoints[ENDPOINTS_MAX];
	int endpoint_count;
	dev_t examined[ENDPOINTS_MAX];
	int found;
	bool denied;	/* so a card may be there unseen */
};

/* The number of the card's tty, or 0 if it has no node. */
static dev_t card_tty(const struct dinmidi_status *status)
{
	char tty[64], path[64];
	struct error ignored;
	dev_t devnum;

	hwdep_tty_path(status, tty, sizeof(tty));
	return !*tty || adapter_number(tty, path, sizeof(path), &devnum, &ignored) ? 0 : devnum;
}

/*
 * Examines a port, and with the first of a card's ports all that they share. With @only, passes
 * over a card that is on another tty. Returns the tty that it examined.
 */
static dev_t visit_port(struct visit *visit, const struct endpoint *endpoint, dev_t only)
{
	bool is_further = endpoint > visit->endpoints && endpoint[-1].card == endpoint->card;
	struct raw_holders raw[RAW_SIDES];
	struct dinmidi_status status;
	struct adapter adapter;
	struct error err;
	dev_t devnum;

	if (hwdep_status(endpoint, &status, &err)) {
		finding("card", "Plug it in again, or check the permissions in /dev/snd.", "%s",
			err.text);
		visit->denied |= err.code == ERR_PERMISSION;
		return 0;
	}
	devnum = card_tty(&status);
	if (only && only != devnum)
		return 0;
	visit->found++;
	if (is_further)
		examine_port(endpoint, &status);
	else
		examine_card(endpoint, &status);
	examine_timing(endpoint, &status, hwdep_port_info(endpoint));
	raw_holders_find(endpoint, raw);
	examine_subdevices(endpoint, raw);
	if (is_further || status.state & DINMIDI_STATE_UNPLUGGED)
		return 0;
	if (adapter_by_number(devnum, &adapter))
		examine_adapter(&adapter, &(struct settings){ .mode = status.mode, .baud = status.baud },
				true);
	else
		examine_serdev(&status);
	return devnum;
}

static void report_stranger(const struct adapter *adapter)
{
	const struct flash_board *board = flash_board_likely(adapter);
	char remedy[256] = "If it carries MIDI, enrol it with dinmidi add.";

	if (board)
		snprintf(remedy + strlen(remedy), sizeof(remedy) - strlen(remedy),
			 " If it is an Arduino with no MIDI firmware yet: sudo dinmidi flash %s --board %s",
			 adapter->node, board->name);
	finding("card", remedy, "%s is not enrolled", adapter->node);
}

static void visit_bare_adapter(struct visit *visit, const struct adapter *adapter)
{
	const struct saved_device *saved = enrolled_by_adapter(adapter);
	struct settings settings = { .mode = adapter->is_usb ? DINMIDI_MODE_LINK : DINMIDI_MODE_DIN };
	const char *failure = "";

	visit->found++;
	for (unsigned int i = 0; i < visit->known.count; i++)
		if (!strcmp(visit->known.devices[i].tty, adapter->node))
			failure = visit->known.devices[i].failure;
	if (!enrol_claims(adapter))
		report_stranger(adapter);
	else if (!visit->denied)
		finding("card", "Mend the other problems here; dinmidid then tries again by itself.",
			"%s is ours and has no card%s%s", adapter->node, *failure ? ": " : "", failure);
	if (saved)
		settings = saved->settings;
	settings_complete(&settings);
	examine_adapter(adapter, &settings, enrol_claims(adapter));
}

static void visit_if_ours(const struct adapter *adapter, void *context)
{
	struct visit *visit = context;

	for (int i = 0; i < visit->endpoint_count; i++)
		if (visit->examined[i] == adapter->devnum)
			return;
	if (enrol_claims(adapter))
		visit_bare_adapter(visit, adapter);
}

static void visit_if_usb(const struct adapter *adapter, void *context)
{
	if (adapter->is_usb)
		visit_bare_adapter(context, adapter);
}

static void visit_interfaces(struct visit *visit, bool endpoint_chosen, dev_t tty)
{
	struct adapter adapter;

	for (int i = 0; i < visit->endpoint_count; i++)
		visit->examined[i] = visit_port(visit, &visit->endpoints[i], tty);
	if (tty && !visit->found && adapter_by_number(tty, &adapter))
		visit_bare_adapter(visit, &adapter);
	if (!endpoint_chosen && !tty) {
		adapter_for_each(visit_if_ours, visit);
		/* With nothing of ours, the person's interface is probably one of these. */
		if (!visit->found && !visit->denied)
			adapter_for_each(visit_if_usb, visit);
		examine_usb();
	}
	if (!visit->found && !visit->denied)
		finding("card", "Plug one in, or name its serial port: dinmidi doctor TTY.",
			"no interface was found");
}

static int run(const struct cli_args *args, struct error *err)
{
	static struct visit visit;
	struct error reported_by_daemon;
	char path[PATH_MAX];
	cJSON *json = NULL, *list;
	dev_t tty = 0;
	int problems;

	if ((args->count && serial_find_tty(args->words[0], NULL, path, &tty, err)) ||
	    (args->endpoint &&
	     endpoint_find_all(args->endpoint, true, visit.endpoints, &visit.endpoint_count, err)))
		return err->code;
	if (!args->endpoint)
		visit.endpoint_count = endpoint_list(visit.endpoints, true);
	if (args->json) {
		json = cJSON_CreateObject();
		list = cJSON_AddArrayToObject(json, "findings");
		if (!list)
			return error_no_memory(err);
		findings_add_to(list);
	}
	examine_module();
	examine_discipline();
	examine_daemon(&visit.known);
	visit.denied = !examine_permission();
	state_read(&reported_by_daemon);
	visit_interfaces(&visit, args->endpoint, tty);
	problems = findings_problems();
	if (json) {
		cJSON_AddNumberToObject(json, "problems", problems);
		cli_json_print(json);
	} else if (geteuid()) {
		puts("Only root can see a built-in UART's speed, and who else has a port open.");
	}
	if (problems)
		return error_set(err, ERR_FAILED, "%d problem%s", problems, problems > 1 ? "s" : "");
	return 0;
}

static const struct cli_example doctor_examples[] = {
	{ "Find out why there is no sound", "sudo dinmidi doctor" },
	{ "Check a serial port that has not become a card", "sudo dinmidi doctor /dev/ttyUSB0" },
	{ }
};

CLI_COMMAND(doctor, .name = "doctor", .usage = "[TTY]",
	    .summary = "find what is wrong, and say how to mend it",
	    .description = "Checks the module, the daemon, the permissions and each interface, or only the one named. It changes nothing and sends nothing. It exits with 1 if it finds a problem.",
	    .topic = TOPIC_CHECKING,
	    .examples = doctor_examples,
	    .port = "check only this port, or this card's ports; without it, all are checked",
	    .json = true, .max_words = 1, .run = run);
