// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands' descriptions as completion for bash. */
#include <stdio.h>
#include <string.h>

#include "cli/help.h"

/* For an option that takes a value: what to offer after it. */
static void print_bash_value(const struct cli_option *option)
{
	printf("\t\t--%s", option->name);
	if (option->letter)
		printf("|-%c", option->letter);
	printf(") words=\"");
	if (!strcmp(option->name, "port"))
		printf("$(sed 's/^/hw:/' /sys/class/sound/card*/id 2>/dev/null)");
	else if (strchr(option->value, '|'))
		for (const char *c = option->value; *c; c++)
			putchar(*c == '|' ? ' ' : *c);
	printf("\" ;;\n");
}

static void print_bash_command(const struct cli_command *command)
{
	struct cli_option options[CLI_OPTIONS_MAX + 1];

	cli_all_options(command, options);
	printf("\t'%s '*)\n\t\tcase $prev in\n", command->name);
	for (const struct cli_option *option = options; option->name; option++)
		if (option->value)
			print_bash_value(option);
	printf("\t\t*) [[ $cur == -* ]] && words='");
	for (const struct cli_option *option = options; option->name; option++)
		printf(" --%s", option->name);
	printf("' ;;\n\t\tesac ;;\n");
}

void help_bash(void)
{
	puts("# bash completion for dinmidi\n_dinmidi()\n{");
	puts("\tlocal cur prev words cword name names\n\t_init_completion -n : || return");
	puts("\tlocal typed=\"${words[*]:1:cword-1} \"\n\tunset words\n\tlocal words=");
	puts("\tcase $typed in");
	for_each_command(command)
		print_bash_command(command);
	printf("\t*)\n\t\tnames=(");
	for_each_command(command)
		printf(" '%s'", command->name);
	puts(" )\n\t\ttyped=${typed# }\n\t\tfor name in \"${names[@]}\"; do");
	puts("\t\t\t[[ $name == \"$typed\"* ]] || continue");
	puts("\t\t\tname=${name#\"$typed\"}\n\t\t\twords+=\" ${name%% *}\"\n\t\tdone ;;\n\tesac");
	puts("\tmapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$cur\")");
	puts("\t__ltrim_colon_completions \"$cur\"\n}\ncomplete -o default -F _dinmidi dinmidi");
}
