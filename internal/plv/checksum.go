package plv

import (
	"hash/crc32"

	"github.com/plouvain/plouvain/sched"
)

// checksumGrain makes joining two checksums cheap beside computing them.
const checksumGrain = 1 << 20

// checksum is crc32.ChecksumIEEE in parallel. A CRC is the remainder of a
// polynomial over GF(2), so that of A followed by B is crc(A)·x^(8·len(B)) + crc(B):
// each piece is multiplied for the bytes after it, and the products add up.
func checksum(team *sched.Team, data []byte) uint32 {
	return sched.Reduce(team, len(data), checksumGrain, 0,
		func(_, lo, hi int) uint32 { return shift(crc32.ChecksumIEEE(data[lo:hi]), int64(len(data)-hi)) }, xor)
}

func xor(a, b uint32) uint32 { return a ^ b }

// shift multiplies crc by x^(8·bytes). The highest bit is the coefficient of x^0.
func shift(crc uint32, bytes int64) uint32 {
	for power := uint32(1 << (31 - 8)); bytes > 0; bytes, power = bytes/2, multiply(power, power) {
		if bytes%2 == 1 {
			crc = multiply(crc, power)
		}
	}
	return crc
}

func multiply(a, b uint32) (product uint32) {
	for ; a != 0; a <<= 1 {
		product ^= b * (a >> 31)
		b = b>>1 ^ crc32.IEEE*(b&1)
	}
	return product
}
