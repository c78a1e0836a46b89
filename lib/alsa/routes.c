// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/ioctl.h>

#include "lib/alsa/hwdep.h"
#include "lib/alsa/routes.h"

static int refusal(const struct endpoint *endpoint, int errnum, struct error *err)
{
	const char *id = endpoint->id;

	switch (errnum) {
	case ENOTTY:
		return error_set(err, ERR_UNSUPPORTED,
				 "%s: the snd-dinmidi that is loaded is too old for routes: load the new one, or reboot",
				 id);
	case EOPNOTSUPP:
		return error_set(err, ERR_UNSUPPORTED,
				 "%s: the board's firmware is too old to store routes: update it with 'dinmidi flash'",
				 id);
	case EMEDIUMTYPE:
		return error_set(err, ERR_UNSUPPORTED,
				 "%s: the board's routes were stored by later firmware: put that back with 'dinmidi flash'",
				 id);
	case ENOTCONN:
	case ETIMEDOUT:
		return error_set(err, ERR_TIMEOUT,
				 "%s: the board stopped answering: check its power and cable, then list its routes again",
				 id);
	case EIO:
		return error_set(err, ERR_TRANSFER,
				 "%s: the board's EEPROM did not keep the routes, and may be worn out", id);
	case EINVAL:
		return error_set(err, ERR_NO_PORT, "%s: the board lacks a port that a route names", id);
	case ENOSPC:
		return error_set(err, ERR_LIMIT,
				 "%s: a MIDI OUT has no room for one more writer: close a program that plays there",
				 id);
	default:
		return error_errno(err, ERR_NO_PORT, errnum, "%s: its routes", id);
	}
}

static int get(const struct endpoint *endpoint, int fd, struct dinmidi_routes *routes,
	       struct error *err)
{
	return ioctl(fd, DINMIDI_IOCTL_GET_ROUTES, routes) ? refusal(endpoint, errno, err) : 0;
}

int routes_get(const struct endpoint *endpoint, struct dinmidi_routes *routes, struct error *err)
{
	int fd, ret;

	if (hwdep_open(endpoint, O_RDONLY, &fd, err))
		return error_result(err);
	ret = get(endpoint, fd, routes, err);
	close(fd);
	return ret;
}

int routes_change(const struct endpoint *endpoint,
		  int (*edit)(struct dinmidi_routes *routes, const void *context, struct error *err),
		  const void *context, struct error *err)
{
	struct dinmidi_routes routes;
	int fd, ret;

	if (hwdep_open(endpoint, O_RDWR, &fd, err))
		return error_result(err);
	do {
		ret = get(endpoint, fd, &routes, err) ?: edit(&routes, context, err);
		if (ret || !ioctl(fd, DINMIDI_IOCTL_SET_ROUTES, &routes))
			break;
		if (errno != EAGAIN)
			ret = refusal(endpoint, errno, err);
	} while (!ret);
	close(fd);
	return ret;
}
