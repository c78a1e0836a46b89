/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef UTIL_MACROS_H
#define UTIL_MACROS_H

#include <stddef.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#ifndef container_of
#define container_of(pointer, type, member) \
	((type *)((char *)(pointer) - offsetof(type, member)))
#endif

/* The number that a macro stands for, as a string literal. */
#define NUMBER_TEXT(macro) NUMBER_TEXT_OF(macro)
#define NUMBER_TEXT_OF(number) #number

#ifndef __printf
#define __printf(string, first) __attribute__((__format__(printf, string, first)))
#endif

#endif
