// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <sound/core.h>
#include <sound/hwdep.h>
#include <sound/minors.h>

#include "driver/alsa/hwdep.h"
#include "driver/alsa/status.h"
#include "driver/command.h"
#include "driver/routes.h"

/* A power of two. A reader's file position is the number of its next record. */
#define RING_RECORDS	4096

struct hwdep {
	struct dinmidi_face face;
	struct dinmidi_card *card;
	struct dinmidi_sent *ring;	/* NULL while the device is closed */
	unsigned int users;
	u64 count;			/* records ever put in it */
	u64 announced;			/* that count, when readers were last woken */
	wait_queue_head_t readable;
	struct file *pure_for;		/* the file that keeps real-time bytes out of SysEx */
};

static struct hwdep *hwdep_of(struct dinmidi_face *face)
{
	return container_of(face, struct hwdep, face);
}

static void record_sent(struct dinmidi_face *face, const struct midi_message *message, u64 now_ns)
{
	struct hwdep *hwdep = hwdep_of(face);
	struct dinmidi_sent *record = &hwdep->ring[hwdep->count++ & (RING_RECORDS - 1)];

	*record = (struct dinmidi_sent){ .time_ns = now_ns, .length = message->length };
	memcpy(record->bytes, message->bytes, message->length);
}

static u64 wake_readers(struct dinmidi_face *face, u64 now_ns)
{
	struct hwdep *hwdep = hwdep_of(face);

	if (hwdep->announced != hwdep->count || hwdep->card->gone)
		wake_up_interruptible(&hwdep->readable);
	hwdep->announced = hwdep->count;
	return MIDI_NEVER;
}

/* ALSA calls this and hwdep_release() under its open_mutex. */
static int hwdep_open(struct snd_hwdep *device, struct file *file)
{
	struct hwdep *hwdep = device->private_data;
	struct dinmidi_sent *ring = hwdep->ring;

	if (!ring)
		ring = kvcalloc(RING_RECORDS, sizeof(*ring), GFP_KERNEL);
	if (!ring)
		return -ENOMEM;
	spin_lock_irq(&hwdep->card->lock);
	hwdep->ring = ring;
	hwdep->users++;
	hwdep->face.port->tap = &hwdep->face;
	file->f_pos = hwdep->count;
	spin_unlock_irq(&hwdep->card->lock);
	return 0;
}

/* Under the card's lock. @file is NULL to let real-time bytes pass again. */
static void set_pure_sysex(struct hwdep *hwdep, struct file *file)
{
	hwdep->pure_for = file;
	hwdep->face.port->midi.settings.pure_sysex = file;
	dinmidi_card_run(hwdep->card);
}

static int hwdep_release(struct snd_hwdep *device, struct file *file)
{
	struct hwdep *hwdep = device->private_data;
	struct dinmidi_sent *ring = NULL;

	spin_lock_irq(&hwdep->card->lock);
	if (hwdep->pure_for == file)
		set_pure_sysex(hwdep, NULL);
	if (!--hwdep->users) {
		hwdep->face.port->tap = NULL;
		swap(ring, hwdep->ring);
	}
	spin_unlock_irq(&hwdep->card->lock);
	kvfree(ring);
	return 0;
}

static bool next_record(struct hwdep *hwdep, loff_t *position, struct dinmidi_sent *record)
{
	u64 at = *position, missed = 0;
	bool found;

	spin_lock_irq(&hwdep->card->lock);
	found = at < hwdep->count;
	if (found) {
		if (hwdep->count - at > RING_RECORDS)
			missed = hwdep->count - at - RING_RECORDS;
		*record = hwdep->ring[(at + missed) & (RING_RECORDS - 1)];
		record->missed = min_t(u64, missed, U32_MAX);
		*position = at + missed + 1;
	}
	spin_unlock_irq(&hwdep->card->lock);
	return found;
}

static long hwdep_read(struct snd_hwdep *device, char __user *to, long size, loff_t *position)
{
	struct dinmidi_sent record;
	long done = 0;

	if (size < (long)sizeof(record))
		return -EINVAL;
	while (size - done >= (long)sizeof(record) &&
	       next_record(device->private_data, position, &record)) {
		if (copy_to_user(to + done, &record, sizeof(record)))
			return -EFAULT;
		done += sizeof(record);
	}
	return done ?: -EAGAIN;
}

static __poll_t hwdep_poll(struct snd_hwdep *device, struct file *file, poll_table *wait)
{
	struct hwdep *hwdep = device->private_data;
	__poll_t events = 0;

	poll_wait(file, &hwdep->readable, wait);
	spin_lock_irq(&hwdep->card->lock);
	if (hwdep->card->gone)
		events = EPOLLERR | EPOLLHUP;
	else if (file->f_pos < hwdep->count)
		events = EPOLLIN | EPOLLRDNORM;
	spin_unlock_irq(&hwdep->card->lock);
	return events;
}

static int ioctl_command(struct hwdep *hwdep, struct file *file, void __user *argument)
{
	struct dinmidi_command command;
	int err;

	BUILD_BUG_ON(sizeof(command.data) != LINK_COMMAND_DATA_MAX);
	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (hwdep->card->mode != MIDI_LINE_LINK)
		return -EOPNOTSUPP;
	if (copy_from_user(&command, argument, sizeof(command)))
		return -EFAULT;
	if (command.length > sizeof(command.data) ||
	    memchr_inv(command.reserved, 0, sizeof(command.reserved)))
		return -EINVAL;

	if (mutex_lock_interruptible(&hwdep->card->command_mutex))
		return -ERESTARTSYS;
	dinmidi_routes_see_command(hwdep->card, command.code);
	err = dinmidi_run_command(hwdep->card, &command);
	mutex_unlock(&hwdep->card->command_mutex);
	if (err)
		return err;
	return copy_to_user(argument, &command, sizeof(command)) ? -EFAULT : 0;
}

static int ioctl_panic(struct hwdep *hwdep, struct file *file, u32 __user *argument)
{
	u32 flags;

	BUILD_BUG_ON(DINMIDI_PANIC_ALL != MIDI_PANIC_ALL || DINMIDI_PANIC_NOW != MIDI_PANIC_NOW);
	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (get_user(flags, argument))
		return -EFAULT;
	if (flags & ~(DINMIDI_PANIC_ALL | DINMIDI_PANIC_NOW))
		return -EINVAL;
	dinmidi_card_panic(hwdep->face.port, flags);
	return 0;
}

static int ioctl_pure_sysex(struct hwdep *hwdep, struct file *file)
{
	int err = 0;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	spin_lock_irq(&hwdep->card->lock);
	if (hwdep->pure_for && hwdep->pure_for != file)
		err = -EBUSY;
	else
		set_pure_sysex(hwdep, file);
	spin_unlock_irq(&hwdep->card->lock);
	return err;
}

static int hwdep_ioctl(struct snd_hwdep *device, struct file *file, unsigned int request,
		       unsigned long argument)
{
	struct hwdep *hwdep = device->private_data;

	switch (request) {
	case DINMIDI_IOCTL_STATUS:
		return dinmidi_status_to_user(hwdep->face.port, (void __user *)argument);
	case DINMIDI_IOCTL_COMMAND:
		return ioctl_command(hwdep, file, (void __user *)argument);
	case DINMIDI_IOCTL_PLAYING:
		return dinmidi_playing_to_user(hwdep->face.port, (void __user *)argument);
	case DINMIDI_IOCTL_PORT_INFO:
		return dinmidi_port_info_to_user(hwdep->face.port, (void __user *)argument);
	case DINMIDI_IOCTL_PANIC:
		return ioctl_panic(hwdep, file, (void __user *)argument);
	case DINMIDI_IOCTL_PURE_SYSEX:
		return ioctl_pure_sysex(hwdep, file);
	case DINMIDI_IOCTL_GET_ROUTES:
		return dinmidi_routes_to_user(hwdep->card, (void __user *)argument);
	case DINMIDI_IOCTL_SET_ROUTES:
		if (!(file->f_mode & FMODE_WRITE))
			return -EBADF;
		return dinmidi_routes_from_user(hwdep->card, (void __user *)argument);
	default:
		return -ENOIOCTLCMD;
	}
}

static void free_hwdep(struct dinmidi_face *face)
{
	kfree(hwdep_of(face));
}

static const struct dinmidi_face_ops face_ops = {
	.run = wake_readers,
	.free = free_hwdep,
	.sent = record_sent,
};

int dinmidi_hwdep_create(struct dinmidi_port *port)
{
	struct snd_card *alsa = port->card->alsa;
	struct snd_hwdep *device;
	struct hwdep *hwdep;
	int err;

	/* With fixed minor numbers, a later one would take the number of another device. */
	if (!IS_ENABLED(CONFIG_SND_DYNAMIC_MINORS) && port->midi.number >= SNDRV_MINOR_HWDEPS)
		return 0;
	hwdep = kzalloc(sizeof(*hwdep), GFP_KERNEL);
	if (!hwdep)
		return -ENOMEM;
	dinmidi_port_add_face(port, &hwdep->face, &face_ops);
	hwdep->card = port->card;
	init_waitqueue_head(&hwdep->readable);

	err = snd_hwdep_new(alsa, DINMIDI_DRIVER, port->midi.number, &device);
	if (err)
		return err;
	dinmidi_card_name_port(port, alsa->shortname, "", device->name, sizeof(device->name));
	/* The default, 0, would pass for an OPL2 synthesizer. */
	device->iface = -1;
	device->private_data = hwdep;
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
