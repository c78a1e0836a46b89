// SPDX-License-Identifier: GPL-2.0-or-later
/* A card for a "serial-midi" node of the device tree, with no help from user space. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/serdev.h>

#include "driver/compat.h"
#include "driver/dinmidi.h"

/* The binding's default, meant for a UART whose clock is bent so that it makes 31250. */
#define BENT_BAUD 38400

struct dinmidi_serdev {
	struct serdev_device *serdev;
	int empty_room;		/* serdev tells only the room that is left */
	struct mutex mutex;	/* input can come at any time while the port is open */
	struct dinmidi *dm;
};

static int transport_write(void *transport, const u8 *bytes, size_t length)
{
	struct dinmidi_serdev *state = transport;

	return serdev_device_write_buf(state->serdev, bytes, length);
}

static unsigned int transport_backlog(void *transport)
{
	struct dinmidi_serdev *state = transport;

	return max(state->empty_room - compat_serdev_write_room(state->serdev), 0);
}

static const struct dinmidi_transport_ops transport_ops = {
	.write = transport_write,
	.backlog = transport_backlog,
};

static compat_serdev_count receive_buf(struct serdev_device *serdev, const u8 *bytes, size_t length)
{
	struct dinmidi_serdev *state = serdev_device_get_drvdata(serdev);

	mutex_lock(&state->mutex);
	if (state->dm)
		dinmidi_receive(state->dm, bytes, NULL, length);
	mutex_unlock(&state->mutex);
	return length;
}

static const struct serdev_device_ops client_ops = {
	.receive_buf = receive_buf,
};

static void set_card(struct dinmidi_serdev *state, struct dinmidi *dm)
{
	mutex_lock(&state->mutex);
	state->dm = dm;
	mutex_unlock(&state->mutex);
}

static int probe(struct serdev_device *serdev)
{
	struct device *dev = &serdev->dev;
	struct dinmidi_config config = {
		.ops = &transport_ops,
		.parent = dev,
		.tty_name = dev_name(dev),
	};
	struct dinmidi_serdev *state;
	u32 baud = BENT_BAUD;
	struct dinmidi *dm;
	int err;

	device_property_read_u32(dev, "current-speed", &baud);
	state = devm_kzalloc(dev, sizeof(*state), GFP_KERNEL);
	if (!state)
		return -ENOMEM;
	state->serdev = serdev;
	mutex_init(&state->mutex);
	serdev_device_set_drvdata(serdev, state);
	serdev_device_set_client_ops(serdev, &client_ops);
	err = devm_serdev_device_open(dev, serdev);
	if (err)
		return dev_err_probe(dev, err, "cannot open the port\n");

	/* serdev opens a port with hardware flow control on, and MIDI has no such wires. */
	serdev_device_set_flow_control(serdev, false);
	config.baud = serdev_device_set_baudrate(serdev, baud);
	if (config.baud < MIDI_PORT_BAUD_MIN)
		return dev_err_probe(dev, -EINVAL, "current-speed %u is too low\n", baud);
	config.mode = baud == MIDI_BAUD || baud == BENT_BAUD ? MIDI_PORT_DIN : MIDI_PORT_SERIAL;
	config.transport = state;
	state->empty_room = compat_serdev_write_room(serdev);

	dm = dinmidi_create(&config);
	if (IS_ERR(dm))
		return dev_err_probe(dev, PTR_ERR(dm), "cannot make the card\n");
	set_card(state, dm);
	dinmidi_start(dm);
	return 0;
}

static void remove(struct serdev_device *serdev)
{
	struct dinmidi_serdev *state = serdev_device_get_drvdata(serdev);
	struct dinmidi *dm = state->dm;

	dinmidi_stop(dm, true);
	set_card(state, NULL);
	dinmidi_remove(dm);
}

static const struct of_device_id of_matches[] = {
	{ .compatible = "serial-midi" },
	{ }
};
MODULE_DEVICE_TABLE(of, of_matches);

static struct serdev_device_driver serdev_driver = {
	.driver = {
		.name = "snd-dinmidi",
		.of_match_table = of_matches,
	},
	.probe = probe,
	.remove = remove,
};

int dinmidi_serdev_register(void)
{
	return serdev_device_driver_register(&serdev_driver);
}

void dinmidi_serdev_unregister(void)
{
	serdev_device_driver_unregister(&serdev_driver);
}
