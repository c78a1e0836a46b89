/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A card for a "serial-midi" node of the device tree, with no help from user space. */
#ifndef DINMIDI_DRIVER_LINE_SERDEV_H
#define DINMIDI_DRIVER_LINE_SERDEV_H

#if IS_ENABLED(CONFIG_SERIAL_DEV_BUS)
int dinmidi_serdev_register(void);
void dinmidi_serdev_unregister(void);
#else
static inline int dinmidi_serdev_register(void) { return 0; }
static inline void dinmidi_serdev_unregister(void) { }
#endif

#endif
