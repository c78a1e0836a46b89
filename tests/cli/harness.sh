# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The harness of the C tests: no way of going wrong may count as a pass.
. tests/lib/tap.sh

# build < TESTS
build()
{
	{
		echo '#include "tests/lib/harness.h"'
		cat
		echo TEST_HARNESS_MAIN
	} | gcc -D_GNU_SOURCE -I "$TOP" -o program -x c -
}

# gives LINE...: the output is that, less the harness's comments.
gives()
{
	assert_eq "$(printf '%s\n' "$@")" "$(grep -v '^# \|^TAP' stdout)"
}

# Each line has the check, operands that pass it, and operands that fail it.
checks='EQ 1,1 1,2
NE 1,2 1,1
LT 1,2 1,1
LE 1,1 2,1
GT 2,1 1,1
GE 1,1 1,2
TRUE 2 0
FALSE 0 2
NULL NULL ""
STREQ "a","a" "a","ab"
STRNE "a","ab" "a","a"'

each_check_can_fail_and_only_an_assert_ends_the_test()
{
	echo "$checks" | while read -r name good bad; do
		for check in "EXPECT_$name" "ASSERT_$name"; do
			echo "TEST(good_$check) { $check($good) puts(\"never\"); }"
			echo "TEST(bad_$check) { $check($bad) puts(\"why\"); puts(\"after $check\"); }"
		done
	done | build
	run ./program
	assert_status 1
	for line in '^ok .*good_' '^not ok .*bad_' '^why'; do
		assert_eq 22 "$(grep -c "$line" stdout)"
	done
	assert_eq 11 "$(grep -c '^after EXPECT' stdout)"
	assert_eq 0 "$(grep -c '^after ASSERT\|^never' stdout)"
}

a_crash_an_exit_a_hang_and_a_childs_check_all_fail()
{
	build <<-'C'
		#undef TEST_TIMEOUT_DEFAULT
		#define TEST_TIMEOUT_DEFAULT 1
		TEST(hang) { pause(); }
		#undef TEST_TIMEOUT_DEFAULT
		#define TEST_TIMEOUT_DEFAULT 30
		TEST(crash) { raise(SIGKILL); }
		TEST(leave) { exit(0); }
		TEST(child) { if (!fork()) ASSERT_TRUE(0); wait(NULL); }
		TEST(late) { EXPECT_TRUE(0); SKIP(return, "late"); }
		TEST(skip) { SKIP(return, "why"); }
	C
	run ./program
	gives 'not ok 1 global.hang' 'not ok 2 global.crash' 'not ok 3 global.leave' \
		'not ok 4 global.child' 'not ok 5 global.late' 'ok 6 global.skip # SKIP why' 1..6
}

a_fixture_runs_for_each_chosen_variant_and_is_torn_down()
{
	build <<-'C'
		FIXTURE(f) { int n; };
		FIXTURE_VARIANT(f) { int n; };
		FIXTURE_VARIANT_ADD(f, zero) { 0 };
		FIXTURE_VARIANT_ADD(f, one) { 1 };
		FIXTURE_VARIANT_ADD(f, two) { 2 };
		FIXTURE_SETUP(f) { ASSERT_NE(0, variant->n); self->n += variant->n; }
		FIXTURE_TEARDOWN(f) { printf("down %d\n", self->n); }
		TEST_F(f, a) { ASSERT_EQ(1, self->n); }
		TEST_F(f, b) { }
	C
	run ./program -t a
	gives 'not ok 1 f.zero.a' 'down 1' 'ok 2 f.one.a' 'down 2' 'not ok 3 f.two.a' 1..3
	run ./program -V zero -V two
	assert_status 0
	gives 'down 1' 'ok 1 f.one.a' 'down 1' 'ok 2 f.one.b' 1..2
	run ./program -t
	assert_status 2
}

tap_run each_check_can_fail_and_only_an_assert_ends_the_test
tap_run a_crash_an_exit_a_hang_and_a_childs_check_all_fail
tap_run a_fixture_runs_for_each_chosen_variant_and_is_torn_down
tap_done
