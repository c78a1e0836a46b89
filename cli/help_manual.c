// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands' descriptions as a manual page. */
#include <ctype.h>
#include <stdio.h>

#include "cli/help.h"
#include "util/version.h"

static void print_roff(const char *text)
{
	printf("\\&");
	for (; *text; text++) {
		if (*text == '\n')
			printf("\n.PP\n\\&");
		else if (*text == '\\')
			printf("\\e");
		else if (*text == '-')
			printf("\\-");
		else
			putchar(*text);
	}
	putchar('\n');
}

static void print_manual_command(const struct cli_command *command)
{
	help_usage(".SS ", command);
	printf("\n%c%s.\n", toupper(command->summary[0]), command->summary + 1);
	if (command->description)
		print_roff(command->description);
	for (const struct cli_option *option = command->options; option && option->name; option++) {
		printf(".TP\n.B\n");
		print_roff(help_option_label(option));
		print_roff(option->help);
	}
	if (command->json)
		printf(".TP\n.B \\-\\-json\nprint JSON\n");
}

#define PRINT_EXIT_CODE(name, number, meaning) printf(".TP\n.B %d\n%s\n", number, meaning);

void help_manual(void)
{
	puts(".TH DINMIDI 1 \"\" \"dinmidi " DINMIDI_VERSION "\"");
	/* A hyphen put into a name would be typed. */
	puts(".nh\n.ad l");
	puts(".SH NAME\ndinmidi \\- " HELP_TITLE);
	puts(".SH SYNOPSIS\n.B dinmidi\n.I COMMAND\n.RI [ OPTION \"]... [\" ARGUMENT ]...");
	puts(".SH DESCRIPTION");
	print_roff("dinmidi makes ALSA cards of serial ports that carry 5-pin DIN MIDI, and looks after them. Its transfers and its monitor work on any ALSA MIDI port. Transfers queue in dinmidid if that runs, and otherwise run in the command.\nAn option's default is in brackets.");
	puts(".SH OPTIONS\n.TP\n.B \\-p, \\-\\-port PORT");
	puts("the port, spelled as for amidi; optional when there is one interface");
	puts(".TP\n.B \\-h, \\-\\-help\nlist the commands, or describe one");
	puts(".TP\n.B \\-V, \\-\\-version\nshow the version");
	puts(".SH COMMANDS");
	for_each_command(command)
		print_manual_command(command);
	puts(".SH EXIT STATUS\n.TP\n.B 0\nSuccess");
	ERROR_CODES(PRINT_EXIT_CODE)
	puts(".SH SEE ALSO\n.BR dinmidid (8),\n.BR amidi (1),\n.BR aconnect (1)");
}
