/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A card: the ALSA card, the lock, the timer, its ports, and a line or none.
 *
 * @lock guards all that is not marked otherwise: in the card, its ports, their
 * faces and the line. ALSA's substream locks and the tty driver's nest inside it.
 *
 * The sequencer calls us from interrupts, so @lock is taken with interrupts off, and
 * no holder may do work that has no bound. The sequencer can also call us from within
 * our own dispatch, so that runs without @lock. We ask a tty for no write wake-ups,
 * since those come under its lock.
 *
 * struct dinmidi_card is part of the ALSA card, and lives until the last file is
 * closed. The line belongs to its tty, and can be gone whenever @lock is not held.
 * lifecycle.c makes and ends both.
 */
#ifndef DINMIDI_DRIVER_CARD_H
#define DINMIDI_DRIVER_CARD_H

#include <linux/hrtimer.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/refcount.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <sound/core.h>

#include "core/line/line.h"
#include "driver/port.h"
#include "driver/uapi/dinmidi.h"

struct dinmidi_router;

/* Passes input on to the sequencer, which may not be called under the card's lock. */
struct dinmidi_dispatcher {
	/* Called without the lock. If @atomic, it does a bounded part and never sleeps. */
	void (*dispatch)(struct dinmidi_dispatcher *dispatcher, bool atomic);
	bool has_work;
	bool busy;		/* someone is dispatching, and will see to that work */
};

enum dinmidi_growth {
	DINMIDI_MAY_GROW,
	DINMIDI_GROWING,		/* @grow_work is adding the ports that a board has */
	DINMIDI_CANNOT_GROW,		/* that has failed, and is not tried again */
};

struct dinmidi_card {
	/* These do not change once the card is registered. */
	struct snd_card *alsa;
	enum midi_line_mode mode;
	unsigned int subdevices;
	struct dinmidi_dispatcher *dispatcher;	/* NULL in a kernel with no sequencer */
	struct dinmidi_router *router;		/* see routes.h */
	char port_names[DINMIDI_PORTS_MAX][DINMIDI_PORT_NAME_SIZE];
	struct notifier_block pm_notifier, reboot_notifier;

	refcount_t holds;		/* see lifecycle.h */
	struct list_head staying;	/* belongs to staying.c */
	struct mutex line_mutex;	/* taken before @lock; keeps @line from being freed */
	struct mutex command_mutex;	/* taken before @lock; held from a command to its reply */
	/* These two belong to whoever adds ports: see card_ports.h. */
	struct work_struct grow_work;
	struct dinmidi_port *made[DINMIDI_PORTS_MAX];

	spinlock_t lock;		/* see above */
	struct hrtimer timer;
	u64 armed_ns;
	u64 burst_ns;			/* see dinmidi_card_run_in_burst() */
	wait_queue_head_t progress;	/* woken after each run */
	struct midi_ports ports;	/* those of @made that are ready to run */
	enum dinmidi_growth growth;
	u32 steady_delay_us;		/* the control's value */
	struct midi_line *line;		/* or NULL */
	char tty_name[32];		/* of that line, or of the last one */
	bool stays;			/* it does not go with its line */
	bool going;			/* its removal has begun */
	bool gone;			/* programs get ENODEV, and no control sends an event */
};

/* Under @lock. */
#define dinmidi_for_each_port(port, card)				\
	for ((port) = dinmidi_port_of((card)->ports.at[0]); (port);	\
	     (port) = dinmidi_port_of((card)->ports.at[(port)->midi.number + 1]))

void dinmidi_card_init(struct dinmidi_card *card, struct snd_card *alsa);
void dinmidi_card_free(struct dinmidi_card *card);

/*
 * Writes the name that the port was given. One that has none is "@card_name MIDI 2" and
 * so on, but the first is @card_name with @first_suffix.
 */
void dinmidi_card_name_port(const struct dinmidi_port *port, const char *card_name,
			    const char *first_suffix, char *name, size_t size);

/* It takes @lock. @flags are MIDI_PANIC_ bits. */
void dinmidi_card_panic(struct dinmidi_port *port, u32 flags);

/* Under @lock, after any change: runs the ports, their line and their faces, and sets the timer. */
void dinmidi_card_run(struct dinmidi_card *card);
/* Under @lock: has the timer run the card at @deadline_ns, if not before. */
void dinmidi_card_run_by(struct dinmidi_card *card, u64 deadline_ns);
/*
 * Under @lock, in place of dinmidi_card_run(), for a caller that can come a thousand
 * times in one interrupt. The first calls run the card, and the timer serves the rest.
 */
void dinmidi_card_run_in_burst(struct dinmidi_card *card);
/*
 * Runs the card until all input that is due has been handed on, to the sequencer
 * too. It is called with @lock held, releases it, and may sleep.
 */
void dinmidi_card_deliver_and_unlock(struct dinmidi_card *card) __releases(&card->lock);

#endif
