// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "core/protocol/layouts.h"
#include "lib/serial/attach.h"
#include "lib/serial/discipline.h"
#include "lib/serial/staying.h"
#include "util/file.h"

#define FTDI_EVENT_CHAR_ON 0x100

static int refuse_held(struct error *err)
{
	return error_set(err, ERR_BUSY, "another program has it: see dinmidi doctor");
}

int attach_claim(int fd, struct error *err)
{
	struct dinmidi_status status;
	struct termios termios;
	int discipline;

	/* This comes first, since isatty() fails under a line discipline that answers no ioctl. */
	if (!ioctl(fd, TIOCGETD, &discipline) && discipline != N_TTY) {
		if (discipline == discipline_number() && attach_status(fd, &status))
			return error_set(err, ERR_BUSY, "it has a card already: see dinmidi status");
		return refuse_held(err);
	}
	if (!isatty(fd))
		return errno == EIO ? error_set(err, ERR_NO_PORT, "there is no UART behind this name") :
				      error_set(err, ERR_NO_PORT, "not a serial port");
	if (flock(fd, LOCK_EX | LOCK_NB) || ioctl(fd, TIOCGETD, &discipline) || discipline != N_TTY)
		return refuse_held(err);
	if (tcgetattr(fd, &termios))
		return error_errno(err, ERR_NO_PORT, errno, "cannot read its settings");
	/* An echo would play MIDI IN on MIDI OUT. ICANON makes the driver wait for our ioctl. */
	cfmakeraw(&termios);
	termios.c_lflag = ICANON;
	termios.c_cflag |= CLOCAL | CREAD;
	if (tcsetattr(fd, TCSANOW, &termios))
		return error_errno(err, ERR_NO_PORT, errno, "cannot change its settings");
	tcflush(fd, TCIOFLUSH);
	return 0;
}

/* Each of these works on some adapters only. dinmidi doctor tells where it matters. */
static void lower_latency(int fd, unsigned int mode)
{
	struct serial_struct serial;
	char event_char[8];
	struct stat st;

	if (!ioctl(fd, TIOCGSERIAL, &serial) && !(serial.flags & ASYNC_LOW_LATENCY)) {
		serial.flags |= ASYNC_LOW_LATENCY;
		ioctl(fd, TIOCSSERIAL, &serial);
	}
	if (fstat(fd, &st))
		return;
	/* Short of its trigger level, a 16550 sits on a message for four more byte times. */
	if (mode == DINMIDI_MODE_DIN)
		file_write_line("1", "/sys/dev/char/%u:%u/rx_trig_bytes", major(st.st_rdev),
				minor(st.st_rdev));
	if (mode != DINMIDI_MODE_LINK)
		return;
	/* An FTDI chip then sends each frame as it ends, and does not wait for its timer. */
	snprintf(event_char, sizeof(event_char), "%d", FTDI_EVENT_CHAR_ON | LINK_END);
	file_write_line(event_char, "/sys/dev/char/%u:%u/device/event_char", major(st.st_rdev),
			minor(st.st_rdev));
}

static int set_discipline(int fd, int discipline)
{
	return ioctl(fd, TIOCSETD, &discipline) ? errno : 0;
}

/* Ours knows this request, even while it has no card. */
static bool has_foreign_discipline(int fd)
{
	struct dinmidi_status status;

	return !attach_status(fd, &status) && (errno == ENOTTY || errno == EINVAL);
}

static int set_our_discipline(int fd, struct error *err)
{
	int errnum;

	if (driver_load(fd, err))
		return err->code;
	if (discipline_check(err))
		return error_append(err, ": see dinmidi doctor");
	errnum = set_discipline(fd, discipline_number());
	if (errnum == EPERM)
		return error_set(err, ERR_PERMISSION, "attaching needs CAP_SYS_ADMIN: run as root");
	if (errnum)
		return error_errno(err, ERR_FAILED, errnum, "cannot set the line discipline");
	if (has_foreign_discipline(fd))
		return error_set(err, ERR_BUSY, "another driver has line discipline %d: %s",
				 discipline_number(), "see dinmidi doctor");
	return 0;
}

static int make_card(int fd, const struct settings *settings, int *card, struct error *err)
{
	int errnum;

	if (set_our_discipline(fd, err) || staying_check_driver(settings, err) ||
	    staying_check_ports(settings, err))
		return err->code;
	errnum = settings_request(settings, fd, DINMIDI_IOCTL_ATTACH, DINMIDI_IOCTL_ATTACH_NAMED, card);
	if (errnum)
		return error_errno(err, ERR_FAILED, errnum, "the driver cannot make a %s card of it",
				   mode_name(settings->mode));
	if (!settings->stay)
		card_name_mend(*card, settings->name);
	ioctl(fd, TIOCEXCL);
	return 0;
}

int attach_tty(const char *path, const struct settings *settings, int *fd, int *card,
	       struct error *err)
{
	*fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (*fd < 0)
		return error_errno(err, ERR_NO_PORT, errno, "%s", path);
	if (attach_claim(*fd, err)) {
		close(*fd);
	} else {
		lower_latency(*fd, settings->mode);
		if (!make_card(*fd, settings, card, err))
			return 0;
		attach_end(*fd);
	}
	*fd = -1;
	return error_prefix(err, "%s", path);
}

bool attach_status(int fd, struct dinmidi_status *status)
{
	return !ioctl(fd, DINMIDI_IOCTL_STATUS, status);
}

void attach_end(int fd)
{
	/* close() alone would leave the card to whoever else has the tty open. */
	set_discipline(fd, N_TTY);
	ioctl(fd, TIOCNXCL);
	/* The service manager may hold a copy of the descriptor a little longer. */
	flock(fd, LOCK_UN);
	close(fd);
}
