// SPDX-License-Identifier: GPL-2.0-or-later
#include <sys/ioctl.h>

#include "lib/alsa/hwdep.h"
#include "lib/serial/discipline.h"
#include "lib/serial/staying.h"

#define CARDS_PATH	"/dev/" DINMIDI_CARDS_DEVICE
#define CARDS_IN_SYSFS	"/sys/class/misc/" DINMIDI_CARDS_DEVICE

static int refuse_old_module(const char *wish, struct error *err)
{
	return error_set(err, ERR_UNSUPPORTED, "the module that is loaded is too old for %s: %s", wish,
			 "stop dinmidid and load the new one, or reboot");
}

/* The device came with the driver's first knowledge of either setting. */
static int check_age(struct error *err)
{
	return access(CARDS_IN_SYSFS, F_OK) ? refuse_old_module("stay and subdevices", err) : 0;
}

static int open_cards(int *fd, struct error *err)
{
	if (check_age(err))
		return err->code;
	*fd = open(CARDS_PATH, O_RDWR | O_CLOEXEC);
	if (*fd >= 0)
		return 0;
	/* systemd allows the device by the number that it had when the service started. */
	if (errno == EPERM && !geteuid())
		return error_set(err, ERR_PERMISSION, "%s: not permitted: %s", CARDS_PATH,
				 "if the module was loaded after dinmidid, restart dinmidid");
	return error_errno(err, ERR_FAILED, errno, "%s", CARDS_PATH);
}

int staying_check_driver(const struct settings *settings, struct error *err)
{
	int fd;

	if (!driver_is_loaded())
		return 0;
	if (!settings->stay)
		return settings->subdevices ? check_age(err) : 0;
	if (open_cards(&fd, err))
		return err->code;
	close(fd);
	return 0;
}

/* A request with no mode makes no card. Only a driver that knows ports knows it at all. */
static bool driver_lacks_ports(void)
{
	struct dinmidi_attach_named nothing = { 0 };
	struct error err;
	bool lacks;
	int fd;

	if (!driver_is_loaded())
		return false;
	if (open_cards(&fd, &err))
		return err.code == ERR_UNSUPPORTED;
	lacks = ioctl(fd, DINMIDI_IOCTL_MAKE_NAMED_CARD, &nothing) && errno == ENOTTY;
	close(fd);
	return lacks;
}

int staying_check_ports(const struct settings *settings, struct error *err)
{
	if (settings->mode == DINMIDI_MODE_SERIAL && settings->ports > 1 && driver_lacks_ports())
		return refuse_old_module("several ports", err);
	return 0;
}

int staying_check_port_names(struct error *err)
{
	return driver_lacks_ports() ? refuse_old_module("a port's name", err) : 0;
}

/* The kernel loads the module for whoever asks for its line discipline, on any tty. */
static int load_driver(struct error *err)
{
	int master = -1, tty = -1, ret;

	if (!driver_is_loaded())
		master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
	if (master >= 0 && !unlockpt(master))
		tty = ioctl(master, TIOCGPTPEER, O_RDWR | O_NOCTTY | O_CLOEXEC);
	ret = driver_load(tty, err);
	if (tty >= 0)
		close(tty);
	if (master >= 0)
		close(master);
	return ret;
}

int staying_make(const struct settings *settings, int *card, struct error *err)
{
	int fd, errnum;

	/* ALSA would give it another name, by which no later daemon would know it. */
	if (endpoint_card_by_id(settings->name) >= 0)
		return error_set(err, ERR_BUSY, "another card has that name: %s",
				 "take that away, or add this port again with another --name");
	if (load_driver(err) || staying_check_ports(settings, err) || open_cards(&fd, err))
		return err->code;
	errnum = settings_request(settings, fd, DINMIDI_IOCTL_MAKE_CARD, DINMIDI_IOCTL_MAKE_NAMED_CARD,
				  card);
	close(fd);
	if (errnum)
		return error_errno(err, ERR_FAILED, errnum, "the driver cannot make a card that stays");
	card_name_mend(*card, settings->name);
	return 0;
}

int staying_release(int card, struct error *err)
{
	int fd, errnum;

	if (!driver_is_loaded())
		return 0;
	if (open_cards(&fd, err))
		return err->code;
	errnum = ioctl(fd, DINMIDI_IOCTL_RELEASE_CARD, &card) ? errno : 0;
	close(fd);
	if (errnum && errnum != ENOENT)
		return error_errno(err, ERR_FAILED, errnum, "card %d cannot be taken away", card);
	return 0;
}

int staying_find(const char *name, struct settings *made)
{
	int card = endpoint_card_by_id(name);
	struct dinmidi_status status;
	struct endpoint endpoint;
	struct error ignored;

	if (card < 0 || endpoint_from_numbers(card, 0, -1, &endpoint, &ignored) ||
	    hwdep_status(&endpoint, &status, &ignored) || !(status.state & DINMIDI_STATE_STAYS))
		return -1;
	*made = settings_of_card(name, &status);
	return card;
}
