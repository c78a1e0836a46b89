/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which adapters are ours, and under what names. */
#ifndef DINMIDI_LIB_STORE_ENROL_H
#define DINMIDI_LIB_STORE_ENROL_H

#include "lib/store/device_packets.h"
#include "lib/store/state.h"

/* How the sequencer client of a card's paced port is named, after the card's name. */
#define PACED_SUFFIX " paced"

/* The pointers that these give last until a device is enrolled or forgotten. */
struct saved_device *enrolled_by_name(const char *name);
struct saved_device *enrolled_by_identity(const char *identity);
/* The record for an adapter, if it has one. */
struct saved_device *enrolled_by_adapter(const struct adapter *adapter);
/* The device whose card or paced port has a sequencer client of this name. */
struct saved_device *enrolled_by_client(const char *client);

/* Whether an adapter, or any adapter of a USB device, is ours. */
bool enrol_claims(const struct adapter *adapter);

/* Makes the record for an adapter that is ours by its USB strings. */
int enrol_named(const struct adapter *adapter, struct saved_device **device, struct error *err);

/*
 * These two need the daemon's lock. They are on disk when they return, change
 * nothing if they fail, and give a copy of the record. What an add leaves open
 * stays as it was, or gets its default. A remove goes by the name if there is one.
 */
int enrol_add(const struct device_request *request, struct saved_device *added, struct error *err);
int enrol_remove(const struct device_request *request, struct saved_device *removed,
		 struct error *err);

#endif
