// SPDX-License-Identifier: GPL-2.0-or-later
/* The hwdep device: status, commands to the board, and a copy of the output. */
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <sound/core.h>
#include <sound/hwdep.h>

#include "driver/dinmidi.h"

/* A power of two. A reader's file position is the number of its next record. */
#define RING_RECORDS	4096
#define COMMAND_TIMEOUT	(3 * HZ)

void dinmidi_hwdep_sent(struct dinmidi *dm, const struct midi_message *message, u64 now_ns)
{
	struct dinmidi_hwdep *hwdep = &dm->hwdep;
	struct dinmidi_sent *record;

	if (!hwdep->ring)
		return;
	record = &hwdep->ring[hwdep->count++ & (RING_RECORDS - 1)];
	*record = (struct dinmidi_sent){ .time_ns = now_ns, .length = message->length };
	memcpy(record->bytes, message->bytes, message->length);
	wake_up_interruptible(&hwdep->readable);
}

/* ALSA calls this and hwdep_release() under its open_mutex. */
static int hwdep_open(struct snd_hwdep *device, struct file *file)
{
	struct dinmidi *dm = device->private_data;
	struct dinmidi_sent *ring = dm->hwdep.ring;

	if (!ring)
		ring = kvcalloc(RING_RECORDS, sizeof(*ring), GFP_KERNEL);
	if (!ring)
		return -ENOMEM;
	spin_lock_irq(&dm->lock);
	dm->hwdep.ring = ring;
	dm->hwdep.users++;
	file->f_pos = dm->hwdep.count;
	spin_unlock_irq(&dm->lock);
	return 0;
}

static int hwdep_release(struct snd_hwdep *device, struct file *file)
{
	struct dinmidi *dm = device->private_data;
	struct dinmidi_sent *ring = NULL;

	spin_lock_irq(&dm->lock);
	if (!--dm->hwdep.users)
		swap(ring, dm->hwdep.ring);
	spin_unlock_irq(&dm->lock);
	kvfree(ring);
	return 0;
}

static bool next_record(struct dinmidi_hwdep *hwdep, loff_t *position, struct dinmidi_sent *record)
{
	u64 at = *position, missed = 0;

	if (at >= hwdep->count)
		return false;
	if (hwdep->count - at > RING_RECORDS)
		missed = hwdep->count - at - RING_RECORDS;
	*record = hwdep->ring[(at + missed) & (RING_RECORDS - 1)];
	record->missed = min_t(u64, missed, U32_MAX);
	*position = at + missed + 1;
	return true;
}

static long hwdep_read(struct snd_hwdep *device, char __user *to, long size, loff_t *position)
{
	struct dinmidi *dm = device->private_data;
	struct dinmidi_sent record;
	long done = 0;

	if (size < (long)sizeof(record))
		return -EINVAL;
	while (size - done >= (long)sizeof(record) &&
	       dinmidi_locked(dm, next_record(&dm->hwdep, position, &record))) {
		if (copy_to_user(to + done, &record, sizeof(record)))
			return -EFAULT;
		done += sizeof(record);
	}
	return done ?: -EAGAIN;
}

static __poll_t hwdep_poll(struct snd_hwdep *device, struct file *file, poll_table *wait)
{
	struct dinmidi *dm = device->private_data;
	__poll_t events = 0;

	poll_wait(file, &dm->hwdep.readable, wait);
	spin_lock_irq(&dm->lock);
	if (dm->port.unplugged)
		events = EPOLLERR | EPOLLHUP;
	else if (file->f_pos < dm->hwdep.count)
		events = EPOLLIN | EPOLLRDNORM;
	spin_unlock_irq(&dm->lock);
	return events;
}

static int run_command(struct dinmidi *dm, struct dinmidi_command *command)
{
	struct link_pending_command *pending = &dm->port.link.command;
	long waited;
	int err;

	spin_lock_irq(&dm->lock);
	if (!dm->port.connected) {
		spin_unlock_irq(&dm->lock);
		return -ENOTCONN;
	}
	link_out_command(&dm->port, command->code, command->data, command->length);
	dinmidi_pump(dm);
	waited = wait_event_interruptible_lock_irq_timeout(dm->progress,
							   pending->state != LINK_COMMAND_WAITING,
							   dm->lock, COMMAND_TIMEOUT);
	if (pending->state == LINK_COMMAND_ANSWERED) {
		*command = (struct dinmidi_command){
			.code = pending->code,
			.length = pending->length,
		};
		memcpy(command->data, pending->data, pending->length);
		err = 0;
	} else if (pending->state == LINK_COMMAND_FAILED) {
		err = -ENOTCONN;
	} else {
		/* The board may have carried it out, so it must not be restarted. */
		err = waited ? -EINTR : -ETIMEDOUT;
	}
	pending->state = LINK_COMMAND_NONE;
	spin_unlock_irq(&dm->lock);
	return err;
}

static int ioctl_command(struct dinmidi *dm, struct file *file, void __user *argument)
{
	struct dinmidi_command command;
	int err;

	BUILD_BUG_ON(sizeof(command.data) != LINK_COMMAND_DATA_MAX);
	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (dm->port.mode != MIDI_PORT_LINK)
		return -EOPNOTSUPP;
	if (copy_from_user(&command, argument, sizeof(command)))
		return -EFAULT;
	if (command.length > sizeof(command.data) ||
	    memchr_inv(command.reserved, 0, sizeof(command.reserved)))
		return -EINVAL;

	if (mutex_lock_interruptible(&dm->hwdep.command_mutex))
		return -ERESTARTSYS;
	err = run_command(dm, &command);
	mutex_unlock(&dm->hwdep.command_mutex);
	if (err)
		return err;
	return copy_to_user(argument, &command, sizeof(command)) ? -EFAULT : 0;
}

static int hwdep_ioctl(struct snd_hwdep *device, struct file *file, unsigned int request,
		       unsigned long argument)
{
	switch (request) {
	case DINMIDI_IOCTL_STATUS:
		return dinmidi_status_to_user(device->private_data, (void __user *)argument);
	case DINMIDI_IOCTL_COMMAND:
		return ioctl_command(device->private_data, file, (void __user *)argument);
	default:
		return -ENOIOCTLCMD;
	}
}

int dinmidi_hwdep_create(struct dinmidi *dm)
{
	struct snd_hwdep *device;
	int err;

	mutex_init(&dm->hwdep.command_mutex);
	err = snd_hwdep_new(dm->card, DINMIDI_DRIVER, 0, &device);
	if (err)
		return err;
	strscpy(device->name, dm->card->shortname, sizeof(device->name));
	/* The default, 0, would pass for an OPL2 synthesizer. */
	device->iface = -1;
	device->private_data = dm;
	device->ops = (struct snd_hwdep_ops){
		.open = hwdep_open,
		.release = hwdep_release,
		.read = hwdep_read,
		.poll = hwdep_poll,
		.ioctl = hwdep_ioctl,
		.ioctl_compat = hwdep_ioctl,
	};
	return 0;
}
