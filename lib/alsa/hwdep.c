// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/ioctl.h>

#include "lib/alsa/hwdep.h"

int hwdep_open(const struct endpoint *endpoint, int flags, int *fd, struct error *err)
{
	if (!endpoint->ours)
		return error_set(err, ERR_UNSUPPORTED, "%s: not a dinmidi interface",
				 endpoint->name);
	*fd = endpoint_open_hwdep(endpoint, flags);
	if (*fd < 0)
		return error_errno(err, ERR_NO_PORT, errno, "%s: /dev/snd/hwC%dD%d", endpoint->name,
				   endpoint->card, endpoint->device);
	return 0;
}

int hwdep_status(const struct endpoint *endpoint, struct dinmidi_status *status, struct error *err)
{
	int fd, ret = 0;

	if (hwdep_open(endpoint, O_RDONLY, &fd, err))
		return err->code;
	if (ioctl(fd, DINMIDI_IOCTL_STATUS, status))
		ret = error_errno(err, ERR_NO_PORT, errno, "%s: no status", endpoint->name);
	close(fd);
	return ret;
}

struct dinmidi_port_info hwdep_port_info(const struct endpoint *endpoint)
{
	int fd = endpoint->ours ? endpoint_open_hwdep(endpoint, O_RDONLY) : -1;
	struct dinmidi_port_info info = { 0 };

	if (fd >= 0) {
		ioctl(fd, DINMIDI_IOCTL_PORT_INFO, &info);
		close(fd);
	}
	return info;
}

int hwdep_playing(int fd, struct dinmidi_playing *playing)
{
	return ioctl(fd, DINMIDI_IOCTL_PLAYING, playing) ? -errno : 0;
}

void hwdep_tty_path(const struct dinmidi_status *status, char *path, size_t size)
{
	/* The kernel calls /dev/pts/3 "pts3". */
	if (!strncmp(status->tty, "pts", 3))
		snprintf(path, size, "/dev/pts/%.28s", status->tty + 3);
	else
		snprintf(path, size, "/dev/%.31s", status->tty);
	if (!status->tty[0] || access(path, F_OK))
		snprintf(path, size, "%.31s", status->tty);
}
