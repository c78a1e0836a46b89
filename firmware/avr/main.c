// SPDX-License-Identifier: GPL-2.0-or-later
#include <avr/wdt.h>

#include "firmware/avr/led.h"
#include "firmware/avr/main.h"
#include "firmware/avr/reset.h"
#include "firmware/hal/board.h"
#include "firmware/interface.h"
#include "firmware/link/routes.h"
#include "firmware/usb/device.h"

const IN_FLASH struct board board = {
	.speeds = (2 << BOARD_TOP_SPEED) - 1,
	.features = LINK_FEATURE_STEADY | LINK_FEATURE_ARRIVAL | LINK_FEATURE_ROUTES |
		    (PORTS > 1 ? LINK_FEATURE_GATHER : 0) |
		    (BOARD_HAS_PANEL ? LINK_FEATURE_PRESETS : 0),
	.name = BOARD_NAME,
};

void serve(u16 ticks)
{
	/* The tick that is under way may be nearly over. */
	u16 until = clock_ticks() + ticks + 1;

	wdt_reset();
	for (;;) {
		interface_step();
		if (BOARD_HAS_USB)
			device_step();
		led_step();
		if (timer_due(until))
			return;
		if (timer.nap)
			clock_nap(timer.now + timer.nap);
	}
}

/* No input may float: an unused pin, a button, MIDI IN with no optocoupler, RXD with no USB. */
static void pull_up_pins(void)
{
#ifdef PULL_UPS_A
	PORTA = PULL_UPS_A;
#endif
	PORTB = PULL_UPS_B;
	PORTC = PULL_UPS_C;
	PORTD = PULL_UPS_D;
#ifdef PULL_UPS_E
	PORTE = PULL_UPS_E;
	PORTF = PULL_UPS_F;
#endif
#ifdef PULL_UPS_G
	PORTG = PULL_UPS_G;
	PORTH = PULL_UPS_H;
	PORTJ = PULL_UPS_J;
	PORTK = PULL_UPS_K;
	PORTL = PULL_UPS_L;
#endif
}

int main(void)
{
	u8 cause = reset_take_cause();

	/* After a reset by the watchdog, all but the ATmega16 have only 16 ms to get here. */
	watchdog_start();
	pull_up_pins();
	led_init();
	clock_init();
	din_init();
	link_init();
	sei();
	interface_init(cause);

	if (BOARD_HAS_PANEL)
		panel_run();
	for (;;) {
		routes_start(false);
		serve(MS_TO_TICKS(BEAT_MS));
		if (command_waiting())
			routes_obey(command_waiting());
	}
}
