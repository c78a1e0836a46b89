// SPDX-License-Identifier: GPL-2.0-or-later
/* The script that has bash ask help_complete() for the words to offer. */
#include <stdio.h>

#include "cli/help.h"

static const char script[] =
	"# bash completion for dinmidi\n"
	"_dinmidi()\n"
	"{\n"
	"	local cur prev words cword word\n"
	"	_init_completion -n := || return\n"
	"	# bash replaces only what follows the last colon or equals sign.\n"
	"	local kept=${cur%\"${cur##*[:=]}\"}\n"
	"	while IFS= read -r word; do\n"
	"		[[ $word == *= ]] && compopt -o nospace 2> /dev/null\n"
	"		printf -v word %q \"${word:${#kept}}\"\n"
	"		COMPREPLY+=(\"${word//\\\\,/,}\")\n"
	"	done < <(dinmidi help --complete -- \"${words[@]:1:cword-1}\" \"${cur//\\\\/}\" 2> /dev/null)\n"
	"}\n"
	"complete -o default -F _dinmidi dinmidi\n";

void help_bash(void)
{
	fputs(script, stdout);
}
