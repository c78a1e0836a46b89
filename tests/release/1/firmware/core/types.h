/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * All that core/ takes from its surroundings. It is compiled unchanged for the
 * kernel, the AVR (where an int has 16 bits) and the host.
 */
#ifndef DINMIDI_CORE_TYPES_H
#define DINMIDI_CORE_TYPES_H

#ifdef __KERNEL__
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/types.h>
#else
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;

static inline s64 div64_s64(s64 dividend, s64 divisor)
{
	return dividend / divisor;
}
#endif

#endif
