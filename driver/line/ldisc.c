// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/compat.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/tty.h>
#include <linux/uaccess.h>

#include "driver/alsa/status.h"
#include "driver/compat.h"
#include "driver/lifecycle.h"
#include "driver/line/ldisc.h"
#include "driver/line/ldisc_table.h"
#include "driver/request.h"
#include "driver/staying.h"

struct dinmidi_tty {
	struct mutex mutex;	/* orders an attach against a hang-up and another attach */
	bool stopped;
	struct tty_struct *tty;
	struct dinmidi_line line;
	struct dinmidi_card *card;	/* set once, and good until the line discipline closes */
};

static struct dinmidi_card *card_of(struct tty_struct *tty)
{
	struct dinmidi_tty *state = tty->disc_data;

	/* Pairs with the store in attach(). */
	return smp_load_acquire(&state->card);
}

static struct tty_struct *tty_of(struct dinmidi_line *line)
{
	return container_of(line, struct dinmidi_tty, line)->tty;
}

static int line_write(struct dinmidi_line *line, const u8 *bytes, size_t length)
{
	struct tty_struct *tty = tty_of(line);

	return tty->ops->write(tty, bytes, length);
}

static unsigned int line_backlog(struct dinmidi_line *line)
{
	return tty_chars_in_buffer(tty_of(line));
}

/* Makes the tty raw and 8N1, and returns the speed that it reports. 0 keeps the speed. */
static unsigned int set_termios(struct tty_struct *tty, unsigned int baud)
{
	struct ktermios termios;

	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);

	/* Without these two, drivers pass damaged bytes and breaks on as data. */
	termios.c_iflag = INPCK | PARMRK;
	termios.c_oflag = 0;
	termios.c_lflag = 0;
	termios.c_cflag &= ~(CSIZE | CSTOPB | PARENB | CRTSCTS);
	termios.c_cflag |= CS8 | CREAD | CLOCAL;
	if (baud)
		tty_termios_encode_baud_rate(&termios, baud, baud);
	tty_set_termios(tty, &termios);

	down_read(&tty->termios_rwsem);
	baud = tty_termios_baud_rate(&tty->termios);
	up_read(&tty->termios_rwsem);
	return baud;
}

static void line_set_speed(struct dinmidi_line *line, unsigned int baud)
{
	set_termios(tty_of(line), baud);
}

static bool line_has_input(struct dinmidi_line *line)
{
	return work_busy(&tty_of(line)->port->buf.work);
}

static const struct dinmidi_line_ops line_ops = {
	.write = line_write,
	.backlog = line_backlog,
	.set_speed = line_set_speed,
	.has_input = line_has_input,
};

static bool is_on_usb(struct tty_struct *tty)
{
	static const char * const drivers[] = { "usbserial", "acm" };

	return match_string(drivers, ARRAY_SIZE(drivers), tty->driver->driver_name ?: "") >= 0;
}

/*
 * Whether the tty's driver is known to take writes with interrupts off: the
 * serial core's, usb-serial, cdc-acm and ptys. Any other is written by a worker,
 * which is safe, and adds that thread's wake-up to each message's delay.
 */
static bool is_atomic(struct tty_struct *tty)
{
	const struct tty_driver *driver = tty->driver;

	/*
	 * A UART of the serial core cannot be known by name, since each driver chooses its own. But
	 * only the serial core sets both of these fields.
	 */
	if (driver->driver_state && tty->ops->set_ldisc)
		return true;
	return driver->type == TTY_DRIVER_TYPE_PTY || is_on_usb(tty);
}

/* Some drivers report the speed that their divider really makes, so allow 2 % either way. */
static bool is_near(unsigned int baud, unsigned int wanted)
{
	return baud >= wanted - wanted / 50 && baud <= wanted + wanted / 50;
}

/*
 * Tries each of the link's speeds, and returns a mask of those that the tty can make. The
 * slowest comes last, which leaves the tty at the speed of the greeting.
 */
static u8 find_link_speeds(struct tty_struct *tty, unsigned int highest)
{
	u8 speeds = 0;
	int speed;

	for (speed = LINK_SPEEDS - 1; speed >= 0; speed--) {
		unsigned int baud = link_baud(speed);

		if ((!highest || baud <= highest) && is_near(set_termios(tty, baud), baud))
			speeds |= BIT(speed);
	}
	return speeds;
}

/* The caller fills in all of @config but @config.line, which depends on the tty. */
static int attach(struct tty_struct *tty, const struct dinmidi_attach *request,
		  struct dinmidi_config config)
{
	struct dinmidi_tty *state = tty->disc_data;
	u32 mode = request->mode, baud = request->baud;
	int err;

	config.line = (struct dinmidi_line_config){
		.ops = &line_ops,
		.atomic = is_atomic(tty),
		.on_usb = is_on_usb(tty),
		.mode = mode,
		/* The parent, since the tty's own device can go before the hang-up comes. */
		.device = tty->dev ? tty->dev->parent : NULL,
		.tty_name = tty->name,
	};
	if (mode == DINMIDI_MODE_LINK) {
		config.line.link_speeds = find_link_speeds(tty, baud);
		if (!(config.line.link_speeds & BIT(LINK_SPEED_38400)))
			return -EINVAL;
	} else {
		if (!baud && mode == DINMIDI_MODE_DIN)
			baud = MIDI_BAUD;
		config.line.baud = set_termios(tty, baud);
		if (config.line.baud < PACED_UART_BAUD_MIN)
			return -EINVAL;
	}

	if (request->flags & DINMIDI_ATTACH_TO_CARD)
		err = dinmidi_staying_join(request->card, &state->line, &config.line);
	else
		err = dinmidi_create(&state->line, &config);
	if (err)
		return err;
	/* receive_buf() takes no lock, and must see a whole card. */
	smp_store_release(&state->card, state->line.card);
	dinmidi_start(&state->line);
	return 0;
}

static unsigned int initial_baud(struct tty_struct *tty)
{
	return tty_termios_baud_rate(&tty->driver->init_termios);
}

/*
 * Chooses the mode for a program such as ldattach, which sets only a speed. That should be din
 * at 31250 baud, and serial at any other.
 *
 * But ldattach asks for 31250 through a call that cannot carry the number, so the tty stays at
 * the speed that it had. We therefore also choose din for a serial port that is still at its
 * initial speed. A pty does keep a trace of the attempt, as BOTHER, so there we ask for that
 * too.
 */
static u32 implied_mode(struct tty_struct *tty)
{
	unsigned int baud = tty_termios_baud_rate(&tty->termios);
	bool unset = baud == initial_baud(tty) &&
		     (tty->driver->type != TTY_DRIVER_TYPE_PTY || C_BAUD(tty) == BOTHER);

	return unset || is_near(baud, MIDI_BAUD) ? DINMIDI_MODE_DIN : DINMIDI_MODE_SERIAL;
}

static void stop(struct tty_struct *tty, bool still_works)
{
	struct dinmidi_tty *state = tty->disc_data;

	mutex_lock(&state->mutex);
	if (state->card && !state->stopped) {
		dinmidi_stop(&state->line, still_works);
		if (still_works) {
			tty_wait_until_sent(tty, HZ / 2);
			/* Go back to the initial speed, on which implied_mode() relies. */
			set_termios(tty, initial_baud(tty));
		}
	}
	state->stopped = true;
	mutex_unlock(&state->mutex);
}

/* A console is no MIDI port, and nor is a pty's master, whose slave gets the card. */
static bool is_usable(struct tty_struct *tty)
{
	const struct tty_driver *driver = tty->driver;

	return tty->ops->write &&
	       (driver->type == TTY_DRIVER_TYPE_SERIAL ||
		(driver->type == TTY_DRIVER_TYPE_PTY && driver->subtype == PTY_TYPE_SLAVE));
}

static int ldisc_open(struct tty_struct *tty)
{
	struct dinmidi_tty *state;
	int err = 0;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!is_usable(tty))
		return -EOPNOTSUPP;
	state = kzalloc(sizeof(*state), GFP_KERNEL);
	if (!state)
		return -ENOMEM;
	mutex_init(&state->mutex);
	state->tty = tty;
	tty->disc_data = state;
	/* The tty layer gives us no more than this at once. We never lower it. */
	tty->receive_room = 65536;
	/* The line discipline before us may have stopped the input, with its buffer full. */
	tty_unthrottle(tty);

	/*
	 * ldattach leaves the tty raw and knows no ioctl of ours, so it gets its card at once. A
	 * program that wants to choose the settings sets ICANON, and attaches by ioctl.
	 */
	if (!L_ICANON(tty))
		err = attach(tty, &(struct dinmidi_attach){ .mode = implied_mode(tty) },
			     (struct dinmidi_config){ });
	if (err) {
		tty->disc_data = NULL;
		kfree(state);
	}
	return err;
}

static void ldisc_close(struct tty_struct *tty)
{
	struct dinmidi_tty *state = tty->disc_data;

	/* If the tty is still open, it is only changing its line discipline, and still works. */
	stop(tty, tty->count);
	if (state->card)
		dinmidi_put(state->card);
	tty->disc_data = NULL;
	kfree(state);
}

/*
 * At a tty's last close, the port is shut down before ldisc_close() is called. This is the
 * only call that comes while we can still send the note offs.
 */
static void ldisc_flush_buffer(struct tty_struct *tty)
{
	if (tty->closing)
		stop(tty, true);
}

static void ldisc_hangup(struct tty_struct *tty)
{
	stop(tty, false);
	/*
	 * Give up the line discipline, or the next open of the tty would attach a card again,
	 * before the port has even been started.
	 */
	down_write(&tty->termios_rwsem);
	tty->termios.c_line = N_TTY;
	up_write(&tty->termios_rwsem);
}

static void ldisc_receive_buf(struct tty_struct *tty, const u8 *bytes,
			      const compat_tty_flag *flags, compat_tty_count length)
{
	struct dinmidi_tty *state = tty->disc_data;

	if (card_of(tty))
		dinmidi_line_receive(&state->line, bytes, (const u8 *)flags, length);
	/* On a pty, a writer at the other end may wait for room, and only we can wake it. */
	if (tty->link)
		tty_wakeup(tty->link);
}

static int ioctl_attach(struct tty_struct *tty, unsigned int ioctl,
			struct dinmidi_attach __user *argument)
{
	struct dinmidi_tty *state = tty->disc_data;
	struct dinmidi_attach_named *request;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	request = dinmidi_request_from_user(ioctl, argument, DINMIDI_ATTACH_TO_CARD);
	if (IS_ERR(request))
		return PTR_ERR(request);

	mutex_lock(&state->mutex);
	if (state->stopped)
		err = -EIO;
	else if (state->card)
		err = -EBUSY;
	else
		err = attach(tty, &request->attach, dinmidi_request_config(request));
	mutex_unlock(&state->mutex);
	kfree(request);
	return err ?: put_user(state->card->alsa->number, &argument->card);
}

static int ldisc_ioctl(struct tty_struct *tty, unsigned int request, unsigned long argument)
{
	struct dinmidi_card *card = card_of(tty);

	switch (request) {
	case DINMIDI_IOCTL_ATTACH:
	case DINMIDI_IOCTL_ATTACH_NAMED:
		return ioctl_attach(tty, request, (void __user *)argument);
	case DINMIDI_IOCTL_STATUS:
		return card ? dinmidi_status_to_user(card->made[0], (void __user *)argument) : -ENXIO;
	case TCSETA:
	case TCSETAW:
	case TCSETAF:
	case TCSETS:
	case TCSETSW:
	case TCSETSF:
#ifdef TCSETS2
	case TCSETS2:
	case TCSETSW2:
	case TCSETSF2:
#endif
		/* A modem probe or a serial monitor must not change the speed under a card. */
		if (card)
			return -EBUSY;
		fallthrough;
	default:
		return tty_mode_ioctl(tty, request, argument);
	}
}

#ifdef CONFIG_COMPAT
static int ldisc_compat_ioctl(struct tty_struct *tty, unsigned int request, unsigned long argument)
{
	return ldisc_ioctl(tty, request, (unsigned long)compat_ptr(argument));
}
#else
#define ldisc_compat_ioctl NULL
#endif

/* There is nothing to read or write, but a program can wait here for the hang-up. */
static __poll_t ldisc_poll(struct tty_struct *tty, struct file *file, poll_table *wait)
{
	poll_wait(file, &tty->read_wait, wait);
	return tty_hung_up_p(file) ? EPOLLHUP : 0;
}

static struct tty_ldisc_ops ldisc_ops = {
	.owner = THIS_MODULE,
	.name = DINMIDI_DRIVER,
	.open = ldisc_open,
	.close = ldisc_close,
	.flush_buffer = ldisc_flush_buffer,
	.hangup = ldisc_hangup,
	.receive_buf = ldisc_receive_buf,
	.ioctl = ldisc_ioctl,
	.compat_ioctl = ldisc_compat_ioctl,
	.poll = ldisc_poll,
};

int dinmidi_ldisc_register(int number)
{
	char other[LDISC_NAME_SIZE];

	if (dinmidi_ldisc_is_taken(number, other)) {
		pr_err(KBUILD_MODNAME ": %s has line discipline %d: choose another with ldisc=\n",
		       other, number);
		return -EBUSY;
	}
	ldisc_ops.num = number;
	return tty_register_ldisc(&ldisc_ops);
}

void dinmidi_ldisc_unregister(void)
{
	char other[LDISC_NAME_SIZE];

	/*
	 * Another driver may have registered our number since, which the kernel allows.
	 * Unregistering would then remove that driver's line discipline.
	 */
	if (!dinmidi_ldisc_is_taken(ldisc_ops.num, other))
		tty_unregister_ldisc(&ldisc_ops);
}
