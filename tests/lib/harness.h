/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Tests in C. The macros have the names and meanings of those in the kernel's selftests, whose own
 * header most distributions do not install.
 *
 *	TEST(a_note_on_has_three_bytes)
 *	{
 *		EXPECT_EQ(3, length_of(0x90))
 *			TH_LOG("this statement runs only if the check fails");
 *	}
 *
 *	TEST_HARNESS_MAIN
 *
 * A failed EXPECT lets the test go on, and a failed ASSERT ends it. A function that holds checks
 * takes the test's _metadata. A TEST_F gets a zeroed `self` from its FIXTURE, and runs once for
 * each `variant`. The teardown runs if the setup reached its end.
 */
#ifndef TESTS_LIB_HARNESS_H
#define TESTS_LIB_HARNESS_H

#include "tests/lib/harness_run.h"

/* A check compares whatever types it is given, such as an int with a size_t. */
#pragma GCC system_header

#define TEST_TIMEOUT_DEFAULT 30

/* Constructors run in the order of their numbers, which is that of the source. */
#define HARNESS_IN_ORDER __attribute__((constructor(1000 + __COUNTER__)))

#define FIXTURE_DATA(name)	struct fixture_data_##name
#define FIXTURE_VARIANT(name)	struct fixture_variant_##name

#define FIXTURE(name)								\
	FIXTURE_VARIANT(name);							\
	static struct harness_fixture fixture_##name = { #name };		\
	FIXTURE_DATA(name)

#define HARNESS_PARAMETERS(name)						\
	struct __test_metadata *_metadata, FIXTURE_DATA(name) * self,		\
	const FIXTURE_VARIANT(name) * variant

#define FIXTURE_SETUP(name)	static void name##_setup(HARNESS_PARAMETERS(name))

#define FIXTURE_TEARDOWN(name)							\
	static void name##_teardown(HARNESS_PARAMETERS(name));			\
	static void teardown_##name##_fixture(struct __test_metadata *run)	\
	{									\
		name##_teardown(run, run->self, run->variant);			\
	}									\
	static void name##_teardown(HARNESS_PARAMETERS(name))

#define FIXTURE_VARIANT_ADD(name, which)					\
	static const FIXTURE_VARIANT(name) variant_##name##_##which;		\
	static void HARNESS_IN_ORDER add_variant_##name##_##which(void)		\
	{									\
		static struct harness_variant added = { #which, &variant_##name##_##which }; \
										\
		HARNESS_APPEND(fixture_##name.variants, &added);		\
	}									\
	static const FIXTURE_VARIANT(name) variant_##name##_##which =

#define HARNESS_ADD(fixture, name, function, timeout_s)				\
	static void HARNESS_IN_ORDER add_##function(void)			\
	{									\
		static struct harness_test added = { name, function, timeout_s }; \
										\
		harness_add(fixture, &added);					\
	}

#define TEST(test)								\
	static void test_##test(struct __test_metadata *_metadata);		\
	HARNESS_ADD(&harness_global, #test, test_##test, TEST_TIMEOUT_DEFAULT)	\
	static void test_##test(struct __test_metadata *_metadata)

#define TEST_F_TIMEOUT(name, test, timeout_s)					\
	static void name##_##test(HARNESS_PARAMETERS(name));			\
	static void run_##name##_##test(struct __test_metadata *run)		\
	{									\
		static FIXTURE_DATA(name) self;					\
										\
		run->self = &self;						\
		name##_setup(run, &self, run->variant);				\
		run->teardown = teardown_##name##_fixture;			\
		if (!run->skipped[0])						\
			name##_##test(run, &self, run->variant);		\
	}									\
	HARNESS_ADD(&fixture_##name, #test, run_##name##_##test, timeout_s)	\
	static void name##_##test(HARNESS_PARAMETERS(name))

#define TEST_F(name, test) TEST_F_TIMEOUT(name, test, TEST_TIMEOUT_DEFAULT)

#define TEST_HARNESS_MAIN int main(int argc, char **argv) __attribute__((alias("harness_main")));

#define TH_LOG(...) harness_log(__FILE__, __LINE__, __VA_ARGS__)

#define SKIP(statement, ...) do {						\
	snprintf(_metadata->skipped, sizeof(_metadata->skipped), __VA_ARGS__);	\
	statement;								\
} while (0)

#define HARNESS_FAILS(declarations, holds, ...) ({				\
	declarations;								\
	(holds) ? false : (TH_LOG(__VA_ARGS__), _metadata->failed = true);	\
})

/* The loop's body is the statement that follows the check. It runs once after a failure. */
#define HARNESS_CHECK(declarations, holds, fatal, ...)				\
	for (bool fails_ = HARNESS_FAILS(declarations, holds, __VA_ARGS__); fails_; \
	     fails_ = false, (fatal) ? harness_end_test(_metadata) : (void)0)

#define HARNESS_COMPARE(a, op, b, text, fatal)					\
	HARNESS_CHECK(typeof(a) a_ = (a); typeof(b) b_ = (b), a_ op b_, fatal,	\
		      "expected %s, and had %lld and %lld", text, (long long)a_, (long long)b_)

#define HARNESS_COMPARE_TEXT(a, op, b, fatal)					\
	HARNESS_CHECK(const char *a_ = (a); const char *b_ = (b), strcmp(a_, b_) op 0, fatal, \
		      "expected \"%s\" " #op " \"%s\"", a_, b_)

#define HARNESS_TRUE(holds, text, fatal) HARNESS_CHECK(, holds, fatal, "expected %s", text)

#define EXPECT_EQ(a, b)		HARNESS_COMPARE(a, ==, b, #a " == " #b, false)
#define EXPECT_NE(a, b)		HARNESS_COMPARE(a, !=, b, #a " != " #b, false)
#define EXPECT_LT(a, b)		HARNESS_COMPARE(a, <, b, #a " < " #b, false)
#define EXPECT_LE(a, b)		HARNESS_COMPARE(a, <=, b, #a " <= " #b, false)
#define EXPECT_GT(a, b)		HARNESS_COMPARE(a, >, b, #a " > " #b, false)
#define EXPECT_GE(a, b)		HARNESS_COMPARE(a, >=, b, #a " >= " #b, false)
#define EXPECT_TRUE(a)		HARNESS_TRUE(a, #a, false)
#define EXPECT_FALSE(a)		HARNESS_TRUE(!(a), "not " #a, false)
#define EXPECT_NULL(a)		HARNESS_TRUE(!(a), #a " == NULL", false)
#define EXPECT_STREQ(a, b)	HARNESS_COMPARE_TEXT(a, ==, b, false)
#define EXPECT_STRNE(a, b)	HARNESS_COMPARE_TEXT(a, !=, b, false)

#define ASSERT_EQ(a, b)		HARNESS_COMPARE(a, ==, b, #a " == " #b, true)
#define ASSERT_NE(a, b)		HARNESS_COMPARE(a, !=, b, #a " != " #b, true)
#define ASSERT_LT(a, b)		HARNESS_COMPARE(a, <, b, #a " < " #b, true)
#define ASSERT_LE(a, b)		HARNESS_COMPARE(a, <=, b, #a " <= " #b, true)
#define ASSERT_GT(a, b)		HARNESS_COMPARE(a, >, b, #a " > " #b, true)
#define ASSERT_GE(a, b)		HARNESS_COMPARE(a, >=, b, #a " >= " #b, true)
#define ASSERT_TRUE(a)		HARNESS_TRUE(a, #a, true)
#define ASSERT_FALSE(a)		HARNESS_TRUE(!(a), "not " #a, true)
#define ASSERT_NULL(a)		HARNESS_TRUE(!(a), #a " == NULL", true)
#define ASSERT_STREQ(a, b)	HARNESS_COMPARE_TEXT(a, ==, b, true)
#define ASSERT_STRNE(a, b)	HARNESS_COMPARE_TEXT(a, !=, b, true)

#endif
