// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/bytes.h"

#define FIRST_CAPACITY 64

/* One byte is always kept spare, for the NUL of bytes_text(). */
bool bytes_reserve(struct bytes *bytes, size_t more)
{
	size_t capacity = bytes->capacity ? bytes->capacity * 2 : FIRST_CAPACITY;
	uint8_t *data = NULL;

	if (bytes->failed)
		return false;
	if (more < bytes->capacity - bytes->length)
		return true;

	if (more < SIZE_MAX / 4 - bytes->length) {
		if (bytes->ceiling && capacity > bytes->ceiling)
			capacity = bytes->ceiling + 1;
		if (capacity <= bytes->length + more)
			capacity = bytes->length + more + 1;
		data = realloc(bytes->data, capacity);
	}
	if (!data) {
		bytes->failed = true;
		return false;
	}
	bytes->data = data;
	bytes->capacity = capacity;
	return true;
}

bool bytes_append(struct bytes *bytes, const void *data, size_t length)
{
	if (!bytes_reserve(bytes, length))
		return false;
	if (length)
		memcpy(bytes->data + bytes->length, data, length);
	bytes->length += length;
	return true;
}

bool bytes_add(struct bytes *bytes, uint8_t byte)
{
	if (!bytes_reserve(bytes, 1))
		return false;
	bytes->data[bytes->length++] = byte;
	return true;
}

bool bytes_vprintf(struct bytes *bytes, const char *format, va_list arguments)
{
	va_list again;
	int length;

	va_copy(again, arguments);
	length = vsnprintf(NULL, 0, format, again);
	va_end(again);

	if (length < 0)
		bytes->failed = true;
	if (!bytes_reserve(bytes, length))
		return false;
	bytes->length += vsnprintf((char *)bytes->data + bytes->length, length + 1, format,
				   arguments);
	return true;
}

bool bytes_printf(struct bytes *bytes, const char *format, ...)
{
	va_list arguments;
	bool added;

	va_start(arguments, format);
	added = bytes_vprintf(bytes, format, arguments);
	va_end(arguments);
	return added;
}

const char *bytes_text(struct bytes *bytes)
{
	if (!bytes->data)
		return "";
	bytes->data[bytes->length] = '\0';
	return (const char *)bytes->data;
}

void bytes_free(struct bytes *bytes)
{
	free(bytes->data);
	*bytes = (struct bytes){};
}
