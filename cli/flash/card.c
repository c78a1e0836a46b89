// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/flash/card.h"
#include "cli/shared/board.h"
#include "lib/serial/attach.h"
#include "lib/serial/staying.h"
#include "util/escape.h"

/* A board's first start can take longer than board_await() allows for. */
#define ANSWER_WAITS 4

static bool can_stay(void)
{
	const struct settings staying = { .stay = true };
	struct error err;

	if (!staying_check_driver(&staying, &err))
		return true;
	cli_warn("its card will not stay while it is unplugged: %s", err.text);
	return false;
}

static int enrol(const struct adapter *adapter, const struct device_report *before,
		 const char *name, struct known *known, struct error *err)
{
	struct device_request request = { .type = PACKET_ADD, .devnum = adapter->devnum };
	const struct device_report *device;

	if (known_fetch(known, err) && err->code != ERR_NO_DAEMON)
		return err->code;
	device = known_by_adapter(known, adapter) ?: before;
	if (device)
		memcpy(request.former, device->saved.identity, IDENTITY_SIZE);
	else
		request.settings.stay = can_stay();
	/* Only a link has the switch, so nobody has chosen it for a port in another mode. */
	if (!device || device->saved.settings.mode != DINMIDI_MODE_LINK)
		key_put(&request.values, KEY_STEADY, true);
	if (device && device->saved.settings.mode != DINMIDI_MODE_LINK) {
		printf("It was in %s mode, and is a link from now on.\n",
		       mode_name(device->saved.settings.mode));
		request.settings.mode = DINMIDI_MODE_LINK;
	}
	snprintf(request.settings.name, CARD_NAME_SIZE, "%s", name ?: "");
	if (known_change(&request, known, err))
		return err->code;
	if (request.values.has[KEY_STEADY] && !known->devices[0].saved.ports[0].controls.has[KEY_STEADY])
		cli_warn("dinmidid is too old to turn steady timing on: run dinmidi set steady=on");
	return 0;
}

static int await_answer(int card, struct dinmidi_status *status, struct error *err)
{
	struct endpoint endpoint;
	int ret = ERR_TIMEOUT;

	if (endpoint_from_numbers(card, 0, -1, &endpoint, err))
		return error_result(err);
	for (int i = 0; i < ANSWER_WAITS && ret == ERR_TIMEOUT; i++)
		ret = board_await(&endpoint, status, err);
	return ret;
}

static int ask_through_daemon(const char *name, struct dinmidi_status *status, struct error *err)
{
	struct device_report device;

	if (known_await(name, &device, err))
		return error_result(err);
	if (device.phase == DEVICE_UNPLUGGED)
		return error_set(err, ERR_NO_PORT, "it is no longer plugged in");
	return await_answer(device.card, status, err);
}

/* The card lasts only for the question, and so has no name that anything is kept under. */
static int ask_alone(const char *node, const struct settings *enrolled,
		     struct dinmidi_status *status, struct error *err)
{
	struct settings settings = { .name = "Flashed", .mode = enrolled->mode, .baud = enrolled->baud };
	int fd, card, ret;

	if (attach_tty(node, &settings, &fd, &card, err))
		return error_result(err);
	ret = await_answer(card, status, err);
	attach_end(fd);
	return ret;
}

int flash_card_bring_up(struct flash_port *port, const struct device_report *before,
			const char *name, struct error *err)
{
	static struct known known;
	const struct saved_device *saved = &known.devices[0].saved;
	struct dinmidi_status status;

	/* The loan lasts until here, or the daemon would take a new Leonardo for one that it knows. */
	if (enrol(&port->adapter, before, name, &known, err))
		return error_prefix(err, "the firmware is written, but the board is not enrolled");
	flash_port_give_back(port);
	if (known.daemon_runs ? ask_through_daemon(saved->settings.name, &status, err) :
				ask_alone(port->adapter.node, &saved->settings, &status, err))
		return error_prefix(err, "the firmware is written, but %s is not up", saved->settings.name);
	status.board[sizeof(status.board) - 1] = '\0';
	printf("The %s answers, with firmware %u. It is hw:%s,0%s.\n", ESCAPED(status.board),
	       status.firmware_version, saved->settings.name,
	       saved->settings.stay ? ", with a card that stays" : "");
	if (status.ports > 1)
		printf("Its %u ports go up to hw:%s,%u.\n", status.ports, saved->settings.name,
		       status.ports - 1);
	if (saved->ports[0].controls.numbers[KEY_STEADY])
		puts("Steady timing is on: dinmidi status shows its delay.");
	known_tell_of_socket(saved);
	if (!known.daemon_runs)
		cli_warn("dinmidid is not running: the card comes when it starts");
	return 0;
}
