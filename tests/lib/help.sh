# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# For the tests of the command's help.

all_commands()
{
	dinmidi help --man | sed -n 's/^\.SS \([a-z]*\( [a-z][a-z]*\)\{0,1\}\).*/\1/p'
}

# completions WORD...: what bash offers for the last word.
completions()
{
	[ -e completion.bash ] || dinmidi help --bash > completion.bash
	bash -c '. /usr/share/bash-completion/bash_completion; . ./completion.bash
		COMP_WORDS=(dinmidi "$@") COMP_CWORD=$# COMP_LINE="dinmidi $*"
		COMP_POINT=${#COMP_LINE}; _dinmidi; echo "${COMPREPLY[*]}"' bash "$@"
}
