# SPDX-License-Identifier: GPL-2.0-or-later
# make-dump.pl ID [NAME[=BYTE]...]: print a dump whose first patches have those names. BYTE fills
# the rest of a DX7 voice. With --list, print the IDs.
#
# Each dump is made from the instrument's format, and owes nothing to the files in instruments/.
use strict;
use warnings;

my ($id, @names) = @ARGV;
my $upper = join '', 'A' .. 'Z';
my $letters = $upper . lc $upper;

sub total { unpack '%7C*', $_[0] }
sub sum { $_[0] . chr total $_[0] }
sub zero_sum { $_[0] . chr(-total($_[0]) & 0x7f) }
sub kawai_sum { chr((0xa5 + total $_[0]) & 0x7f) }
sub nibbles { join '', map { chr($_ & 15) . chr($_ >> 4) } unpack 'C*', $_[0] }
sub seven_in_eight { join '', map { "\0$_" } unpack '(a7)*', $_[0] }
sub sysex { pack('H*', "F0$_[0]" =~ s/ //gr) . "$_[1]\xf7" }

# patch SIZE OFFSET LENGTH [INDEX [ALPHABET]]: that many bytes, with a name at the offset.
sub patch {
	my ($size, $at, $length, $index, $alphabet) = @_;
	my ($name, $fill) = split /=/, $names[$index // 0] // 'INIT';
	my $data = chr($fill // ($id eq 'dx7' ? 0x5d : 0)) x $size;

	$name = pack "A$length", $name;
	$name =~ s/./chr index $alphabet, $&/ge if $alphabet;
	substr($data, $at, $length) = $name;
	return $data;
}

# bank COUNT SIZE OFFSET LENGTH [ALPHABET]
sub bank {
	my ($count, $size, $at, $length, $alphabet) = @_;

	return join '', map { patch($size, $at, $length, $_, $alphabet) } 0 .. $count - 1;
}

# Roland's data sets of 256 bytes each, from the address "FIRST 00 00" on.
sub memory {
	my ($head, $first, $data) = @_;
	my $at = -2;

	return join '', map { $at += 2; sysex($head, zero_sum(pack('C3', $first + ($at >> 7), $at & 0x7f, 0) . $_)) }
		unpack '(a256)*', $data;
}

# A patch whose parts have the addresses "FIRST 00 xx 00": pairs of xx and a size.
sub parts {
	my ($head, $first, %sizes) = @_;

	return join '', map {
		sysex($head, zero_sum(pack('C4', $first, 0, $_, 0) . ($_ ? "\0" x $sizes{$_} : patch($sizes{0}, 0, 12))))
	} sort { $a <=> $b } keys %sizes;
}

sub kawai { join '', map { $_ . kawai_sum $_ } unpack "(a$_[0])*", $_[1] }
sub dsi { sysex("01 $_[0] 02 00 00", seven_in_eight patch(@_[1 .. 3])) }
sub packets { join '', map { pack('C2', length() >> 6, 2 * length() & 0x7f) . zero_sum nibbles $_ } @_ }

my %dumps = (
	alphajuno => sub { sysex('41 37 00 23 20 01 00 00', nibbles bank(4, 32, 21, 10, "${letters}0123456789 -")) },
	bassstation2 => sub { sysex('00 20 29 00 33 00 01 00', patch(144, 128, 16)) },
	blofeld => sub { sysex('3E 13 00 10 01 02', sum patch(383, 363, 16)) },
	cz1 => sub { sysex('44 00 00 70 21 00', nibbles patch(144, 128, 16)) },
	d10 => sub { sysex('41 10 16 12', zero_sum "\x08\x02\0" . patch(246, 0, 10)) },
	d50 => sub { memory('41 00 14 12', 2, bank(64, 448, 384, 18, " ${letters}1234567890-") . "\0" x 6016) },
	dx7 => sub { sysex('43 00 09 20 00', zero_sum bank(32, 128, 118, 10)) },
	esq1 => sub { sysex('0F 02 00 02', nibbles bank(40, 102, 0, 6)) },
	fb01 => sub { sysex('43 75 00 00 00 01', packets("\0" x 32, unpack '(a64)*', bank(48, 64, 0, 7))) },
	fs1r => sub { sysex('43 00 5E', zero_sum "\x04\x60\x51\0\x01" . patch(608, 0, 10)) },
	jd800 => sub { memory('41 10 3D 12', 5, bank(64, 384, 0, 16)) },
	jv1080 => sub { parts('41 10 6A 12', 0x11, 0, 72, map { $_ => 129 } 0x10, 0x12, 0x14, 0x16) },
	jv2080 => sub { parts('41 10 6A 12', 0x11, 0, 74, map { $_ => 129 } 0x10, 0x12, 0x14, 0x16) },
	jx10 => sub { sysex('41 37 00 24 30 01 00 00', nibbles(patch(48, 0, 18)) =~ s/(.)(.)/$2$1/gsr) },
	jx8p => sub { sysex('41 35 00 21 20 01', patch(59, 0, 10)) },
	k1 => sub { sysex('40 00 21 00 03 00 20', kawai(87, bank(32, 87, 0, 10))) },
	k4 => sub { sysex('40 00 21 00 04 00 00', kawai(130, bank(64, 130, 0, 10))) },
	k5000 => sub {
		my $patch = patch(81 + 2 * 86, 39, 8);

		substr($patch, 50, 1) = "\2";
		sysex('40 00 20 00 0A 00 00 05', kawai_sum($patch) . $patch);
	},
	m1 => sub { sysex('42 30 19 4C 00', seven_in_eight bank(100, 143, 0, 10)) },
	matrix1000 => sub { my $patch = patch(134, 0, 8); sysex('10 06 01 00', nibbles($patch) . chr total $patch) },
	microwave => sub { sysex('3E 00 00 50', sum bank(64, 180, 148, 16)) },
	microwave2 => sub { sysex('3E 0E 00 10 00 00', sum patch(256, 240, 16)) },
	mopho => sub { dsi('25', 256, 184, 16) },
	ms2000 => sub { sysex('42 30 58 4C', seven_in_eight bank(128, 254, 0, 12)) },
	ob6 => sub { dsi('2E', 1024, 107, 20) },
	prophet08 => sub { dsi('23', 384, 184, 16) },
	prophet08se => sub { dsi('24', 384, 184, 16) },
	prophet6 => sub { dsi('2D', 1024, 107, 20) },
	rev2 => sub { dsi('2F', 2046, 235, 20) },
	tx81z => sub { sysex('43 00 04 20 00', zero_sum bank(32, 128, 57, 10)) },
	virus => sub { sysex('00 20 33 01', sum "\x03\x10\x01\x05" . patch(256, 240, 10)) },
	wavestation => sub { sysex('42 30 28 4D 00', sum nibbles bank(50, 181, 0, 16)) },
	xv3080 => sub {
		parts('41 10 00 10 12', 0x30, 0, 79, 2, 145, 4, 52, 6, 83, 0x10, 41,
		      map { $_ => 137 } 0x20, 0x22, 0x24, 0x26);
	},
);

print $id eq '--list' ? join("\n", sort(keys %dumps), '') : $dumps{$id}();
