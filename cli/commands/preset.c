// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/shared/board.h"
#include "cli/shared/dumpfile.h"
#include "cli/shared/partial.h"
#include "sysex/file/hex.h"
#include "util/file.h"

static int count_used(const struct presets *presets)
{
	int used = 0;

	for (int slot = 0; slot < PRESET_SLOTS; slot++)
		used += !!presets->slots[slot].length;
	return used;
}

/* Prints a row, or adds an object to @array if that is not NULL. */
static bool show_slot(const struct link_preset *preset, cJSON *array)
{
	struct bytes hex = {}, words = {};
	char label[PRESET_LABEL_MAX + 1];
	bool whole;

	preset_label(preset, label);
	hex_write(&hex, preset->message, preset->length);
	preset_describe(&words, preset);
	if (array) {
		cJSON *object = cJSON_CreateObject();

		cJSON_AddNumberToObject(object, "slot", preset->slot + 1);
		cli_json_text(object, "label", label);
		cli_json_text(object, "hex", bytes_text(&hex));
		cli_json_text(object, "text", bytes_text(&words));
		cJSON_AddItemToArray(array, object);
	} else {
		printf("%2d  %-*s  %s  (%s)\n", preset->slot + 1, PRESET_LABEL_MAX, label,
		       bytes_text(&hex), bytes_text(&words));
	}
	whole = !hex.failed && !words.failed;
	bytes_free(&hex);
	bytes_free(&words);
	return whole;
}

static int list(const struct cli_args *args, struct error *err)
{
	cJSON *json = NULL, *array = NULL;
	struct presets presets;
	struct board board;

	if (board_open(&board, args->endpoint, err) || board_read_all(&board, &presets, err))
		return error_result(err);
	if (args->json) {
		json = cJSON_CreateObject();
		cli_json_text(json, "port", board.endpoint.name);
		cJSON_AddBoolToObject(json, "thru", presets.thru);
		cJSON_AddNumberToObject(json, "slots", PRESET_SLOTS);
		array = cJSON_AddArrayToObject(json, "presets");
		if (!array)
			return error_no_memory(err);
	}
	for (int slot = 0; slot < PRESET_SLOTS; slot++)
		if (presets.slots[slot].length && !show_slot(&presets.slots[slot], array))
			return error_no_memory(err);
	if (json)
		cli_json_print(json);
	else
		printf("%d of %d slots are used; thru is %s\n", count_used(&presets), PRESET_SLOTS,
		       presets.thru ? "on" : "off");
	return 0;
}

static int parse_words(struct link_preset *preset, int count, char **words, struct error *err)
{
	struct bytes text = {}, checked = {};
	int ret;

	for (int i = 0; i < count; i++)
		bytes_printf(&text, "%s ", words[i]);
	/* The second is there for its warning of a wrong checksum. */
	ret = text.failed ? error_no_memory(err) :
	      preset_parse_message(preset, bytes_text(&text), err) ?:
	      dumpfile_typed(&checked, count, words, err);
	bytes_free(&text);
	bytes_free(&checked);
	return ret;
}

static int set(const struct cli_args *args, struct error *err)
{
	struct link_preset preset;
	struct board board;

	return preset_parse_slot(&preset, args->words[0], err) ?:
	       preset_parse_label(&preset, args->words[1], err) ?:
	       parse_words(&preset, args->count - 2, args->words + 2, err) ?:
	       board_open(&board, args->endpoint, err) ?: board_write(&board, &preset, err);
}

static int clear(const struct cli_args *args, struct error *err)
{
	struct link_preset preset;
	struct board board;

	return preset_parse_slot(&preset, args->words[0], err) ?:
	       board_open(&board, args->endpoint, err) ?: board_write(&board, &preset, err);
}

static int send_slot(const struct cli_args *args, struct error *err)
{
	struct link_preset preset;
	struct board board;

	return preset_parse_slot(&preset, args->words[0], err) ?:
	       board_open(&board, args->endpoint, err) ?: board_send(&board, preset.slot, err);
}

static int thru(const struct cli_args *args, struct error *err)
{
	struct board board;
	bool on;

	if (args->count)
		return preset_parse_thru(&on, args->words[0], err) ?:
		       board_open(&board, args->endpoint, err) ?: board_set_thru(&board, on, err);
	if (board_open(&board, args->endpoint, err) || board_get_thru(&board, &on, err))
		return error_result(err);
	puts(on ? "on" : "off");
	return 0;
}

static int backup(const struct cli_args *args, struct error *err)
{
	const char *path = args->words[0];
	bool force = cli_flag(args, "force");
	struct presets presets;
	struct bytes text = {};
	struct board board;
	int ret;

	if (file_check_writable(path, force, err) || board_open(&board, args->endpoint, err) ||
	    board_read_all(&board, &presets, err))
		return error_result(err);
	presets_write(&text, &presets);
	ret = text.failed ? error_no_memory(err) :
			    file_write(path, text.data, text.length, force, err);
	bytes_free(&text);
	return ret;
}

static int load(struct presets *presets, const char *path, struct error *err)
{
	uint8_t *content;
	size_t length;
	int ret;

	if (file_read(path, PRESETS_FILE_MAX, &content, &length, err))
		return error_result(err);
	ret = presets_read(presets, content, length, err);
	free(content);
	return ret ? error_prefix(err, "%s", cli_input_name(path)) : 0;
}

static int restore_file(const struct cli_args *args, struct error *err)
{
	struct presets presets;
	struct bytes text = {};
	struct board board;

	if (load(&presets, args->words[0], err))
		return error_result(err);
	if (cli_flag(args, "check")) {
		presets_write(&text, &presets);
		fputs(bytes_text(&text), stdout);
		bytes_free(&text);
		return 0;
	}

	if (board_open(&board, args->endpoint, err))
		return error_result(err);
	for (int slot = 0; slot < PRESET_SLOTS; slot++)
		if (board_write(&board, &presets.slots[slot], err))
			return error_append(err, "; the restore stopped at slot %d", slot + 1);
	if (board_set_thru(&board, presets.thru, err))
		return error_append(err, "; all slots are restored");
	printf("%d of %d slots are used; all were read back\n", count_used(&presets), PRESET_SLOTS);
	return 0;
}

static const struct cli_example preset_list_examples[] = {
	{ "Show the number, label and message of each preset", "dinmidi preset list" },
	{ }
};

CLI_COMMAND(preset_list, .name = "preset list",
	    .summary = "list the messages stored on the board",
	    .description = "A preset is a short MIDI message that the board keeps in one of 64 numbered slots. The board can send it at the press of a button, even with no computer.",
	    .topic = TOPIC_PRESETS,
	    .examples = preset_list_examples,
	    .json = true, .run = list);

static const struct cli_example preset_set_examples[] = {
	{ "Store a program change in slot 1, with the label Piano",
	  "dinmidi preset set 1 Piano program 1 channel 2" },
	{ "Store a message in hex", "dinmidi preset set 2 'GM on' F0 7E 7F 09 01 F7" },
	{ }
};

CLI_COMMAND(preset_set, .name = "preset set", .usage = "N LABEL MESSAGE...",
	    .summary = "store a message in one of the board's slots",
	    .description = "N is 1 to 64. The label has up to 16 characters of ASCII, without backslash or tilde. The message is hex or a name, as for 'dinmidi message', and has up to 16 bytes; in hex it may be several short ones.",
	    .topic = TOPIC_PRESETS,
	    .examples = preset_set_examples,
	    .min_words = 3, .max_words = CLI_ANY, .run = set);

static const struct cli_example preset_clear_examples[] = {
	{ "Empty slot 2", "dinmidi preset clear 2" },
	{ }
};

CLI_COMMAND(preset_clear, .name = "preset clear", .usage = "N",
	    .summary = "empty a slot",
	    .topic = TOPIC_PRESETS,
	    .examples = preset_clear_examples,
	    .min_words = 1, .max_words = 1, .run = clear);

static const struct cli_example preset_send_examples[] = {
	{ "Try the message in slot 1", "dinmidi preset send 1" },
	{ }
};

CLI_COMMAND(preset_send, .name = "preset send", .usage = "N",
	    .summary = "have the board send a slot's message",
	    .description = "It goes out between the computer's messages, as it does at a press of the board's button.",
	    .topic = TOPIC_PRESETS,
	    .examples = preset_send_examples,
	    .min_words = 1, .max_words = 1, .run = send_slot);

static const struct cli_example preset_thru_examples[] = {
	{ "Let a keyboard on MIDI IN play the instrument on MIDI OUT while the computer is off",
	  "dinmidi preset thru on" },
	{ }
};

CLI_COMMAND(preset_thru, .name = "preset thru", .usage = "[on|off]",
	    .summary = "choose whether MIDI IN goes to OUT with no computer",
	    .description = "The board stores the setting, and heeds it while no computer is attached. With no argument, prints it.",
	    .topic = TOPIC_PRESETS,
	    .examples = preset_thru_examples,
	    .max_words = 1, .run = thru);

static const struct cli_option backup_options[] = {
	OPTION_FORCE,
	{ }
};

static const struct cli_example preset_backup_examples[] = {
	{ "Save the presets in a file that you can edit", "dinmidi preset backup presets.txt" },
	{ }
};

CLI_COMMAND(preset_backup, .name = "preset backup", .usage = "FILE",
	    .summary = "save all slots and the thru setting as text",
	    .topic = TOPIC_PRESETS,
	    .examples = preset_backup_examples,
	    .options = backup_options, .min_words = 1, .max_words = 1, .run = backup);

static const struct cli_option restore_options[] = {
	{ "check", 0, NULL, "print the file as it is understood, and leave the board alone" },
	{ }
};

static const struct cli_example preset_restore_examples[] = {
	{ "Check a file that you have edited", "dinmidi preset restore --check presets.txt" },
	{ "Write it to the board", "dinmidi preset restore presets.txt" },
	{ }
};

CLI_COMMAND(preset_restore, .name = "preset restore", .usage = "FILE",
	    .summary = "make the board hold what a backup has",
	    .description = "Checks the whole file before it writes anything, and reads back what it wrote. Slots that the file leaves out are cleared.",
	    .topic = TOPIC_PRESETS,
	    .examples = preset_restore_examples,
	    .options = restore_options, .min_words = 1, .max_words = 1, .run = restore_file);
