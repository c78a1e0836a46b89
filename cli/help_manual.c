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
		else if (*text == '\'')
			printf("\\(aq");
		else
			putchar(*text);
	}
}

static void print_line(const char *before, const char *text, const char *after)
{
	printf("%s", before);
	print_roff(text);
	printf("%s\n", after);
}

static void print_manual_command(const struct cli_command *command)
{
	struct cli_option options[CLI_OPTIONS_MAX + 1];

	help_usage(".SS ", command);
	printf("\n%c%s.\n", toupper(command->summary[0]), command->summary + 1);
	if (command->description)
		print_line("", command->description, "");
	cli_all_options(command, options);
	for_each_listed_option(option, options) {
		if (option->letter == 'h')
			continue;
		print_line(".TP\n.B\n", help_option_label(option), "");
		print_line("", option->help, "");
	}
	for (const struct cli_example *example = command->examples; example && example->line; example++) {
		print_line(".PP\n", example->purpose, ":");
		print_line(".RS 4\n.EX\n$ ", example->line, "\n.EE\n.RE");
	}
}

static void print_topic(enum cli_topic topic)
{
	int listed = 0;

	for_each_command(command) {
		if (command->topic != topic)
			continue;
		if (!listed++) {
			printf(".SH ");
			for (const char *letter = help_topic_title(topic); *letter; letter++)
				putchar(toupper(*letter));
			putchar('\n');
		}
		print_manual_command(command);
	}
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
	print_line("", "dinmidi makes ALSA cards of serial ports that carry 5-pin DIN MIDI, and looks after them. It also backs up instruments and shows MIDI in words, on the ports of any driver.\n"
		   "A transfer of data to or from an instrument is called a job. The jobs of one port take turns. They run in the daemon, dinmidid, if that is running, and otherwise in the command itself.\n"
		   "The commands follow, grouped by task. An option's default is in brackets.", "");
	puts(".SH PORTS");
	print_line("", "A port is one pair of MIDI IN and MIDI OUT. -p takes a port's own name, such as Juno; a card's name, such as DINMIDI; a card and a port's number, such as DINMIDI:1; or what amidi -l shows, such as hw:1,0. Capitals and small letters are alike. With only one interface, -p can be left out.", "");
	puts(".SH OPTIONS");
	puts(".TP\n.B \\-h, \\-\\-help\nlist the commands, or describe one");
	puts(".TP\n.B \\-V, \\-\\-version\nshow the version");
	for (enum cli_topic topic = 0; topic < TOPICS; topic++)
		print_topic(topic);
	puts(".SH EXIT STATUS\n.TP\n.B 0\nSuccess");
	ERROR_CODES(PRINT_EXIT_CODE)
	puts(".SH SEE ALSO\n.BR dinmidid (8),\n.BR amidi (1),\n.BR aconnect (1)");
}
