/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A program's request for a card. */
#ifndef DINMIDI_DRIVER_REQUEST_H
#define DINMIDI_DRIVER_REQUEST_H

#include "driver/lifecycle.h"

/*
 * Copies and checks the argument of an @ioctl that makes a card, with names or without.
 * It may have the @flags given here. Returns an ERR_PTR(), or memory for kfree().
 */
struct dinmidi_attach_named *dinmidi_request_from_user(unsigned int ioctl, const void __user *from,
						       u32 flags);
/* Of the line, it has only the mode. It points into @request. */
struct dinmidi_config dinmidi_request_config(const struct dinmidi_attach_named *request);

#endif
