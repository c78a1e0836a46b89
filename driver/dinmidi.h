/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * snd-dinmidi puts locks, a timer, ALSA and a tty around core/port/port.h.
 *
 * @lock guards all of struct dinmidi that is not stamped otherwise. ALSA's
 * substream locks and the tty driver's nest inside it.
 *
 * The sequencer calls us from interrupts, so it is taken with interrupts off.
 * It can also call us from within our own dispatch, so that runs without @lock.
 * We ask a tty for no write wake-ups, since those come under its lock.
 *
 * struct dinmidi is part of its card, and lives until the last file is closed.
 * The transport may be used only until dinmidi_stop() has returned.
 */
#ifndef DINMIDI_H
#define DINMIDI_H

#include <linux/hrtimer.h>
#include <linux/kfifo.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <sound/core.h>
#include <sound/rawmidi.h>

#include "core/port/port.h"
#include "driver/uapi/dinmidi.h"

#define DINMIDI_SUBDEVICES_MAX	16
#define DINMIDI_STATE_CONTROLS	3

struct dinmidi_transport_ops {
	/* These two are called under @lock. */
	int (*write)(void *transport, const u8 *bytes, size_t length);
	unsigned int (*backlog)(void *transport);
	/* Needed for a link. It may sleep. */
	void (*set_speed)(void *transport, unsigned int baud);
};

struct dinmidi_config {
	const struct dinmidi_transport_ops *ops;
	void *transport;
	struct device *parent;
	const char *tty_name;
	const char *id;
	enum midi_port_mode mode;
	unsigned int baud;		/* of a plain UART */
	u8 link_speeds;
};

struct dinmidi_reader {
	struct snd_rawmidi_substream *substream;	/* NULL while closed */
	bool running;
	bool in_sysex;			/* it has been given this SysEx's start */
	size_t room;			/* in ALSA's buffer, at least */
	DECLARE_KFIFO_PTR(spill, u8);	/* what ALSA's buffer had no room for */
};

struct dinmidi_writer {
	struct snd_rawmidi_substream *substream;	/* NULL while closed */
	struct midi_writer *queue;
	size_t written;			/* bytes in ALSA's buffer, as of the last trigger */
	size_t taken;			/* of those, the ones that we have queued */
	size_t hw_ptr;			/* ALSA's, as we left it */
	size_t unsent;			/* midi_output_unsent(), when we last looked */
	bool trigger_missed;		/* one came while the buffer was being filled */
	u64 draining_since_ns;
	u64 wake_due_ns;		/* after a drop, or 0 */
	unsigned int drains_waiting;
	unsigned int drains_done;	/* whose trigger has yet to come */
};

struct dinmidi_seq {
	int client;			/* negative if there is none */
	bool dispatching;		/* whoever set it may use @client and @encoder unlocked */
	struct snd_midi_event *encoder;
	struct snd_midi_event *decoder;
	DECLARE_KFIFO_PTR(input, u8);	/* waits for the dispatch */
	struct list_head senders;
	struct delayed_work watch_work;
};

struct dinmidi_hwdep {
	struct dinmidi_sent *ring;	/* NULL while the device is closed */
	unsigned int users;
	u64 count;			/* records ever put in it */
	wait_queue_head_t readable;
	struct mutex command_mutex;	/* held from a command to its reply */
};

struct dinmidi {
	/* These do not change. */
	struct snd_card *card;
	const struct dinmidi_transport_ops *ops;
	void *transport;
	char tty_name[32];
	unsigned int subdevices;
	struct snd_kcontrol *state_controls[DINMIDI_STATE_CONTROLS];

	spinlock_t lock;		/* see above */
	struct midi_port port;
	struct hrtimer timer;
	u64 armed_ns;
	struct work_struct speed_work;
	struct notifier_block pm_notifier, reboot_notifier;
	bool suspended;
	bool stopping;
	wait_queue_head_t progress;	/* woken whenever the port has run */
	u32 reported_state;
	u64 reported_lost;

	struct dinmidi_reader readers[DINMIDI_SUBDEVICES_MAX];
	struct dinmidi_writer writers[DINMIDI_SUBDEVICES_MAX];
	struct midi_writer *thru;
	bool soft_thru;
	struct dinmidi_seq seq;
	struct dinmidi_hwdep hwdep;
};

/* Evaluates @condition under the lock, for the wait_event family. */
#define dinmidi_locked(dm, condition) ({		\
	struct dinmidi *__dm = (dm);			\
	bool __result;					\
							\
	spin_lock_irq(&__dm->lock);			\
	__result = (condition);				\
	spin_unlock_irq(&__dm->lock);			\
	__result;					\
})

/* module.c */
extern unsigned int dinmidi_subdevices, dinmidi_steady_delay_us;

/* card.c: for the transports, in this order. All may sleep. */
struct dinmidi *dinmidi_create(const struct dinmidi_config *config);
/* Once dinmidi_receive() can be called. */
void dinmidi_start(struct dinmidi *dm);
/* If the transport @still_works, first ends the notes on MIDI OUT. May be repeated. */
void dinmidi_stop(struct dinmidi *dm, bool still_works);
/* After dinmidi_stop() and the last dinmidi_receive(). */
void dinmidi_remove(struct dinmidi *dm);
/* Before the module goes. */
void dinmidi_wait_for_cards(void);

/* pump.c */
void dinmidi_pump_init(struct dinmidi *dm, const struct dinmidi_config *config);
/* Under @lock, after any change: runs the port, and sets the timer. */
void dinmidi_pump(struct dinmidi *dm);
/* It may sleep. @flags are the tty's, or NULL. */
void dinmidi_receive(struct dinmidi *dm, const u8 *bytes, const u8 *flags, size_t length);

/* queue.c; all but the first three under @lock */
#define DINMIDI_WRITER_BYTES_MAX	(512 * 1024)

struct midi_block *dinmidi_blocks_alloc(size_t length, gfp_t gfp);
/* Copies to a struct midi_cursor in such blocks, and moves it on. Returns 0. */
int dinmidi_blocks_fill(void *cursor, void *bytes, int length);
void dinmidi_blocks_free(struct midi_block *blocks);
void dinmidi_queue_blocks(struct dinmidi *dm, struct midi_writer *queue, struct midi_block *blocks);
bool dinmidi_queue_has_room(struct dinmidi *dm, const struct midi_writer *queue, size_t length);
struct midi_writer *dinmidi_queue_open(struct dinmidi *dm);
void dinmidi_thru_deliver(struct dinmidi *dm, const u8 *bytes, size_t length);
void dinmidi_thru_switched(struct dinmidi *dm);

/* readers.c and writers.c; all but the first function under @lock */
extern const struct snd_rawmidi_ops dinmidi_reader_ops, dinmidi_writer_ops;

/* Sleeps until they have read all, but not for long. */
void dinmidi_readers_wait(struct dinmidi *dm);
void dinmidi_readers_deliver(struct dinmidi *dm, const u8 *bytes, size_t length);
/* Returns whether ALSA's buffers still hold bytes, and so need another look. */
bool dinmidi_writers_acknowledge(struct dinmidi *dm, u64 now_ns);

/* controls.c */
int dinmidi_controls_create(struct dinmidi *dm);
void dinmidi_controls_notify(struct dinmidi *dm, u32 changed_state);

/* status.c; the first three under @lock */
void dinmidi_report_start(struct dinmidi *dm);
u32 dinmidi_state(const struct dinmidi *dm);
void dinmidi_report_changes(struct dinmidi *dm);
int dinmidi_status_to_user(struct dinmidi *dm, void __user *to);
int dinmidi_proc_create(struct dinmidi *dm);

/* ldisc.c */
int dinmidi_ldisc_register(int number);
void dinmidi_ldisc_unregister(void);

#if IS_ENABLED(CONFIG_SND_SEQ_MIDI_EVENT)
int dinmidi_seq_create(struct dinmidi *dm);
int dinmidi_seq_register(struct dinmidi *dm);
void dinmidi_seq_unregister(struct dinmidi *dm);
void dinmidi_seq_free(struct dinmidi *dm);
/* Under @lock. */
void dinmidi_seq_deliver(struct dinmidi *dm, const u8 *bytes, size_t length);
/* Without @lock, and never from within the sequencer. */
void dinmidi_seq_dispatch_atomic(struct dinmidi *dm);
/* The same, but sleeps until all has gone, whoever dispatches it. */
void dinmidi_seq_dispatch(struct dinmidi *dm);
#else
static inline int dinmidi_seq_create(struct dinmidi *dm) { return 0; }
static inline int dinmidi_seq_register(struct dinmidi *dm) { return 0; }
static inline void dinmidi_seq_unregister(struct dinmidi *dm) { }
static inline void dinmidi_seq_free(struct dinmidi *dm) { }
static inline void dinmidi_seq_deliver(struct dinmidi *dm, const u8 *bytes, size_t length) { }
static inline void dinmidi_seq_dispatch_atomic(struct dinmidi *dm) { }
static inline void dinmidi_seq_dispatch(struct dinmidi *dm) { }
#endif

#if IS_ENABLED(CONFIG_SND_HWDEP)
int dinmidi_hwdep_create(struct dinmidi *dm);
/* Under @lock. */
void dinmidi_hwdep_sent(struct dinmidi *dm, const struct midi_message *message, u64 now_ns);
#else
static inline int dinmidi_hwdep_create(struct dinmidi *dm) { return 0; }
static inline void dinmidi_hwdep_sent(struct dinmidi *dm, const struct midi_message *message,
				      u64 now_ns) { }
#endif

#if IS_ENABLED(CONFIG_SERIAL_DEV_BUS)
int dinmidi_serdev_register(void);
void dinmidi_serdev_unregister(void);
#else
static inline int dinmidi_serdev_register(void) { return 0; }
static inline void dinmidi_serdev_unregister(void) { }
#endif

#endif
