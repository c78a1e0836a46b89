# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# Follows a page of Documentation/guides/ as its reader would. It goes with tap.sh and chain.sh.
#
# Each line of a console block that begins with "$ " is run, by an ordinary user of the group audio
# unless it begins with sudo. It must succeed, and print the lines that follow it. There, "..."
# stands for any lines, and a last line "^C" means that the reader ends the command.
#
# A comment <!-- test: SHELL --> does what the reader does by hand, such as plugging a board in, or
# checks what the instrument hears. It can also call the next three, which hold for one block.

# numbers_vary: times, counts and versions may differ from those that are shown.
numbers_vary()
{
	vary=1
}

# exits CODE: the block's commands end with that.
exits()
{
	expected_status=$1
}

# meanwhile SHELL: do this once the next command has started.
meanwhile()
{
	during=$1
}

end_of_block()
{
	vary='' expected_status=0 during=''
}

# is_as_shown N
is_as_shown()
{
	VARY=$vary perl -e '
		my ($shown, $got) = map { local (@ARGV, $/) = $_; scalar <> // "" } @ARGV;
		my $pattern = "";
		$got =~ s/\[y\/N\] /$&y\n/;
		$got =~ s/ +$//mg;
		for (grep { $_ ne "^C" } split /\n/, $shown) {
			$pattern .= $_ eq "..." ? "(.*\n)*" : join("", map {
				$ENV{VARY} && /\d/ ? " *-?[\\d.]+" : $ENV{VARY} && /^ / ? " +" : quotemeta
			} /\d+(?:\.\d+)?| +|./g) . "\n";
		}
		exit($got !~ /\A$pattern\z/)' "$steps/$1.shown" "$steps/got"
}

# start_command N: a shell ignores SIGINT for what it starts in the background, and we must not.
start_command()
{
	number=$1 typed=$(cat "$steps/$1.command")
	case $typed in
	'sudo '*)	set -- sh -c "exec ${typed#sudo }" ;;
	*)		set -- setpriv --reuid 4242 --regid 4242 --groups audio sh -c "exec $typed" ;;
	esac
	sed -n 's,.*\[y/N\] ,,p' "$steps/$number.shown" > "$steps/answers"
	env --default-signal=INT HOME="$PWD" "$@" < "$steps/answers" > "$steps/got" 2>&1 3>&- &
	running=$!
}

# try_command N LINE: a wrong output fails the test only at its end, so that one run shows them all.
try_command()
{
	start_command "$1"
	eval "$during"
	during=''
	if grep -qx '\^C' "$steps/$1.shown"; then
		(wait_for 15 is_as_shown "$1") || true
		kill -INT "$running"
	fi
	status=0
	wait "$running" || status=$?
	[ "$status" = "$expected_status" ] && is_as_shown "$1" && return
	echo "$guide:$2: this ended with $status, and printed:"
	echo "\$ $typed"
	cat "$steps/got"
	untrue=$((untrue + 1))
}

# follow_guide NAME
follow_guide()
{
	guide=Documentation/guides/$1.md steps=$PWD/steps untrue=0
	mkdir steps
	(cd steps && awk -f "$TOP/tests/lib/guide.awk" "$TOP/$guide" > script)
	assert_grep '^try_command' steps/script
	chmod a+x ..
	chmod a+rwx .
	end_of_block
	# shellcheck disable=SC1091
	. "$steps/script"
	[ "$untrue" = 0 ] || fail "$guide: $untrue commands do not do what it shows"
}
