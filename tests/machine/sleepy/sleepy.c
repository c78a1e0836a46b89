// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two serial ports, ttySLEEPY0 and ttySLEEPY1, joined by a null modem. Their driver sleeps in
 * write() and chars_in_buffer(), as some real ones do, and warns if it is called where it cannot.
 * A port holds few bytes, and passes them on a little later, so writes are often cut short.
 */
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/tty.h>
#include <linux/tty_flip.h>

#define PORTS 2

static struct sleepy {
	struct tty_port port;
	struct mutex mutex;	/* guards the bytes */
	struct delayed_work send_work;
	u8 bytes[16];
	unsigned int length;
} ends[PORTS];

static struct tty_driver *driver;

static struct sleepy *lock_end(struct tty_struct *tty)
{
	WARN_ON_ONCE(irqs_disabled() || !in_task());
	usleep_range(20, 50);
	mutex_lock(&ends[tty->index].mutex);
	return &ends[tty->index];
}

static void send(struct work_struct *work)
{
	struct sleepy *end = container_of(to_delayed_work(work), struct sleepy, send_work);
	struct tty_port *other = &ends[end == ends].port;

	mutex_lock(&end->mutex);
	tty_insert_flip_string(other, end->bytes, end->length);
	tty_flip_buffer_push(other);
	end->length = 0;
	mutex_unlock(&end->mutex);
	tty_port_tty_wakeup(&end->port);
}

/* The count's type depends on the kernel's version, and the result's with it. */
#define write_result	typeof(((struct tty_operations *)0)->write(NULL, NULL, 0))
#define write_count	typeof(__builtin_choose_expr(__same_type(write_result, int), 0, (size_t)0))

static write_result sleepy_write(struct tty_struct *tty, const u8 *bytes, write_count length)
{
	struct sleepy *end = lock_end(tty);
	unsigned int taken = min_t(size_t, length, sizeof(end->bytes) - end->length);

	memcpy(end->bytes + end->length, bytes, taken);
	end->length += taken;
	schedule_delayed_work(&end->send_work, 1);
	mutex_unlock(&end->mutex);
	return taken;
}

static unsigned int sleepy_chars_in_buffer(struct tty_struct *tty)
{
	struct sleepy *end = lock_end(tty);
	unsigned int length = end->length;

	mutex_unlock(&end->mutex);
	return length;
}

static unsigned int sleepy_write_room(struct tty_struct *tty)
{
	return sizeof(ends->bytes) - sleepy_chars_in_buffer(tty);
}

static int sleepy_open(struct tty_struct *tty, struct file *file)
{
	return tty_port_open(tty->port, tty, file);
}

static void sleepy_close(struct tty_struct *tty, struct file *file)
{
	tty_port_close(tty->port, tty, file);
}

static void sleepy_hangup(struct tty_struct *tty)
{
	tty_port_hangup(tty->port);
}

/* Without this callback, the tty layer would undo every change of speed. */
static void sleepy_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
}

static const struct tty_operations tty_ops = {
	.open = sleepy_open,
	.close = sleepy_close,
	.hangup = sleepy_hangup,
	.write = sleepy_write,
	.write_room = sleepy_write_room,
	.chars_in_buffer = sleepy_chars_in_buffer,
	.set_termios = sleepy_set_termios,
};

static const struct tty_port_operations port_ops;

static int __init sleepy_init(void)
{
	int err, i;

	driver = tty_alloc_driver(PORTS, TTY_DRIVER_REAL_RAW | TTY_DRIVER_RESET_TERMIOS);
	if (IS_ERR(driver))
		return PTR_ERR(driver);
	driver->driver_name = "sleepy";
	driver->name = "ttySLEEPY";
	driver->type = TTY_DRIVER_TYPE_SERIAL;
	driver->init_termios = tty_std_termios;
	tty_set_operations(driver, &tty_ops);
	for (i = 0; i < PORTS; i++) {
		mutex_init(&ends[i].mutex);
		INIT_DELAYED_WORK(&ends[i].send_work, send);
		tty_port_init(&ends[i].port);
		ends[i].port.ops = &port_ops;
		tty_port_link_device(&ends[i].port, driver, i);
	}
	err = tty_register_driver(driver);
	if (err)
		tty_driver_kref_put(driver);
	return err;
}
module_init(sleepy_init);

MODULE_DESCRIPTION("A null modem whose driver sleeps, for dinmidi's tests");
MODULE_LICENSE("GPL");
