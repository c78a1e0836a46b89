// SPDX-License-Identifier: GPL-2.0-or-later
/* The reference board's presets, buttons and display. */
#include <avr/pgmspace.h>

#include "firmware/avr/main.h"
#include "firmware/interface.h"
#include "firmware/link/routes.h"
#include "firmware/panel/buttons.h"
#include "firmware/panel/display.h"
#include "firmware/panel/store.h"
#include "firmware/panel/wait.h"
#include "firmware/port/player.h"
#include "firmware/port/router.h"

/* Presets go to this port. */
#define PANEL_PORT	port_at(0)
/* A slot that is only passed on the way to another costs the EEPROM no write. */
#define REST_BEATS	MS_TO_BEATS(1000)
#define SENDS_SHOWN_MAX	9

static struct {
	u8 slot;
	u8 rest_beats;		/* until the slot is remembered; 0 once it has been */
	u8 sends;		/* by the button, since the slot was chosen */
	bool sending;		/* the last of those, or a panic, has not been played yet */
	bool panicked;		/* since the last other press */
	bool top_stale, label_stale;
	u8 message[PRESET_MESSAGE_MAX];		/* the player's, while it merges */
} panel;

/* As in "Slot 07  sent x2". */
static void show_top(void)
{
	u8 number = panel.slot + 1;

	display_row(0);
	display_text(PSTR("Slot "));
	display_put('0' + number / 10);
	display_put('0' + number % 10);
	if (panel.sending) {
		display_text(PSTR("  waiting"));
	} else if (panel.panicked) {
		display_text(PSTR("  panic"));
	} else if (panel.sends) {
		display_text(PSTR("  sent"));
		if (panel.sends > 1) {
			display_text(PSTR(" x"));
			display_put('0' + panel.sends);
		}
	}
	display_end_row();
}

static OWN_FRAME void show_label(void)
{
	u8 bytes[PRESET_LABEL_MAX], length, i;
	bool empty = store_read_message(panel.slot, bytes, &length) ||
		     store_read_label(panel.slot, bytes);

	display_row(1);
	if (empty)
		display_text(PSTR("(empty)"));
	for (i = 0; !empty && i < PRESET_LABEL_MAX; i++)
		display_put(bytes[i]);
	display_end_row();
}

static u8 send(u8 slot)
{
	u8 length, result;

	if (player_merging(PANEL_PORT))
		return LINK_RESULT_BUSY;
	store_replay();
	result = store_read_label(slot, panel.message) ?:
		 store_read_message(slot, panel.message, &length);
	if (result == LINK_RESULT_OK)
		player_merge(PANEL_PORT, panel.message, length);
	return result;
}

static void obey_read(struct link_preset *preset)
{
	u8 result = store_read_label(preset->slot, preset->label) ?:
		    store_read_message(preset->slot, preset->message, &preset->length);

	if (result == LINK_RESULT_EMPTY) {
		preset->length = 0;
		memset(preset->label, ' ', sizeof(preset->label));
		memset(preset->message, 0, sizeof(preset->message));
		result = LINK_RESULT_OK;
	}
	command_reply(result, result == LINK_RESULT_OK ? sizeof(*preset) : 0);
}

static void forget_sends(void)
{
	panel.sends = 0;
	panel.sending = false;
	panel.top_stale = true;
	panel.label_stale = true;
}

static void move(u8 steps)
{
	panel.slot = (u8)(panel.slot + steps) % PRESET_SLOTS;
	panel.rest_beats = REST_BEATS;
	forget_sends();
}

static void obey_buttons(void)
{
	enum button button = buttons_oldest_press();

	if (button == BUTTON_NONE || (button == BUTTON_SEND && player_merging(PANEL_PORT)))
		return;
	buttons_take_press();
	panel.panicked = button == BUTTON_PANIC;
	if (button == BUTTON_PANIC) {
		interface_panic();
		move(-buttons_steps_to_undo());
		panel.sending = true;
	} else if (button != BUTTON_SEND) {
		move(button_step(button));
	} else if (send(panel.slot) == LINK_RESULT_OK) {
		panel.rest_beats = 1;
		panel.sends = panel.sends % SENDS_SHOWN_MAX + 1;
		panel.sending = true;
		panel.top_stale = true;
	}
}

static void obey_thru(struct command *command)
{
	if (command->length && command->data[0] > 1) {
		command_reply(LINK_RESULT_INVALID, 0);
		return;
	}
	if (command->length)
		store_set_thru(command->data[0]);
	command->data[0] = store_thru();
	command_reply(LINK_RESULT_OK, 1);
}

static void obey_command(struct command *command)
{
	struct link_preset *preset = (struct link_preset *)command->data;
	u8 code = command->code;

	if (code == LINK_PRESET_THRU) {
		obey_thru(command);
	} else if (code < LINK_PRESET_READ || code > LINK_PRESET_SEND) {
		routes_obey(command);
	} else if (command->length < (code == LINK_PRESET_WRITE ? sizeof(*preset) : 1) ||
		   preset->slot >= PRESET_SLOTS) {
		command_reply(LINK_RESULT_INVALID, 0);
	} else if (code == LINK_PRESET_READ) {
		store_replay();
		obey_read(preset);
	} else if (code == LINK_PRESET_WRITE) {
		if (preset->slot == panel.slot)
			forget_sends();
		store_replay();
		command_reply(store_write(preset), 0);
	} else {
		command_reply(send(preset->slot), 0);
	}
}

/* The label goes first, so that a new number never stands above an old label. */
static void refresh(void)
{
	if (panel.sending && !player_merging(PANEL_PORT)) {
		panel.sending = false;
		panel.top_stale = true;
	}
	if (panel.label_stale) {
		store_replay();
		show_label();
	}
	if (panel.top_stale)
		show_top();
	panel.label_stale = false;
	panel.top_stale = false;
}

void panel_run(void)
{
	buttons_init();
	routes_start(store_thru());
	panel.slot = store_last_slot();
	forget_sends();
	display_init();

	for (;;) {
		if (!router_runs())
			routes_start(store_thru());
		refresh();
		obey_buttons();
		if (command_waiting())
			obey_command(command_waiting());
		if (panel.rest_beats && !--panel.rest_beats)
			store_set_last_slot(panel.slot);
		panel_wait(MS_TO_TICKS(BEAT_MS));
	}
}
