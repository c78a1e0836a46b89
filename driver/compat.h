/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The kernel interfaces that differ among the versions from 6.1 on. */
#ifndef DINMIDI_COMPAT_H
#define DINMIDI_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/version.h>
#include <sound/core.h>
#include <sound/control.h>

/* The types of receive_buf(), in a line discipline and in serdev. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 0)
#define compat_tty_flag		u8
#define compat_tty_count	size_t
#else
#define compat_tty_flag		char
#define compat_tty_count	int
#endif

#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 9, 0)
#define compat_serdev_count	size_t
#elif LINUX_VERSION_CODE >= KERNEL_VERSION(6, 8, 0)
#define compat_serdev_count	ssize_t
#else
#define compat_serdev_count	int
#endif

/* Without it, a serdev port is paced by the clock alone. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 14, 0)
#define compat_serdev_write_room(serdev)	0
#else
#define compat_serdev_write_room(serdev)	serdev_device_write_room(serdev)
#endif

/* The queue on which a tty's input is handed on. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 17, 0)
#define compat_unbound_wq	system_dfl_wq
#else
#define compat_unbound_wq	system_unbound_wq
#endif

/* The unit of a sequencer queue's tempo, in nanoseconds. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 11, 0)
#define compat_seq_tempo_base(tempo)	((tempo)->tempo_base ?: 1000)
#else
#define compat_seq_tempo_base(tempo)	1000
#endif

static inline void compat_hrtimer_setup(struct hrtimer *timer,
					enum hrtimer_restart (*function)(struct hrtimer *))
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 13, 0)
	hrtimer_setup(timer, function, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer->function = function;
#endif
}

/*
 * Before a card is disconnected. In some stable kernels, 6.1.195 among them, a
 * call that finds a control on a card that is going drops its power reference
 * twice, and snd_card_disconnect() then waits for ever. So leave none to find.
 */
static inline void compat_remove_controls(struct snd_card *card)
{
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
	struct snd_kcontrol *control;
	struct snd_ctl_elem_id id;

	do {
		down_read(&card->controls_rwsem);
		control = list_first_entry_or_null(&card->controls, struct snd_kcontrol, list);
		if (control)
			id = control->id;
		up_read(&card->controls_rwsem);
		/* Unlike snd_ctl_remove(), this takes the lock itself in every version. */
	} while (control && !snd_ctl_remove_id(card, &id));
#endif
}

#endif
