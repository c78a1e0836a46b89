/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The firmware images, so that the simulator needs no file. */

.macro image board
	.global	sim_image_\board, sim_image_\board\()_end
sim_image_\board:
	.incbin	"\board\().bin"
sim_image_\board\()_end:
.endm

	.section .rodata
	image atmega16
	image uno
	image nano
	image leonardo
	image mega

	.section .note.GNU-stack, "", %progbits
