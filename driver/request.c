// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/ctype.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "driver/request.h"

static bool is_id_character(u8 character)
{
	return isascii(character) && (isalnum(character) || strchr("_-", character));
}

static bool is_name_character(u8 character)
{
	return !isascii(character) || isprint(character);
}

static bool is_text(const char *text, size_t size, bool (*is_allowed)(u8 character))
{
	size_t length = strnlen(text, size), i;

	for (i = 0; i < length; i++)
		if (!is_allowed(text[i]))
			return false;
	return length < size;
}

static bool is_valid(const struct dinmidi_attach_named *request, u32 flags)
{
	const struct dinmidi_attach *attach = &request->attach;
	unsigned int ports_max = DINMIDI_PORTS_MAX, i;

	for (i = 0; i < DINMIDI_PORTS_MAX; i++)
		if (!is_text(request->port_names[i], DINMIDI_PORT_NAME_SIZE, is_name_character))
			return false;
	if (attach->mode != DINMIDI_MODE_SERIAL)
		ports_max = attach->mode == DINMIDI_MODE_LINK ? LINK_PORTS_MAX : 1;
	return is_text(attach->id, sizeof(attach->id), is_id_character) &&
	       attach->mode >= DINMIDI_MODE_LINK && attach->mode <= DINMIDI_MODE_SERIAL &&
	       !(attach->flags & ~flags) && attach->subdevices <= DINMIDI_SUBDEVICES_MAX &&
	       attach->ports <= ports_max && !attach->reserved[3] && !attach->reserved[4];
}

struct dinmidi_attach_named *dinmidi_request_from_user(unsigned int ioctl, const void __user *from,
						       u32 flags)
{
	struct dinmidi_attach_named *request = kmalloc(sizeof(*request), GFP_KERNEL);
	int err;

	if (!request)
		return ERR_PTR(-ENOMEM);
	err = copy_struct_from_user(request, sizeof(*request), from, _IOC_SIZE(ioctl));
	if (!err && is_valid(request, flags))
		return request;
	kfree(request);
	return ERR_PTR(err ?: -EINVAL);
}

struct dinmidi_config dinmidi_request_config(const struct dinmidi_attach_named *request)
{
	return (struct dinmidi_config){
		.line.mode = request->attach.mode,
		.id = request->attach.id,
		.subdevices = request->attach.subdevices,
		.ports = request->attach.ports,
		.port_names = request->port_names,
	};
}
