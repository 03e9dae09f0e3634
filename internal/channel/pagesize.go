//go:build !hotq_explore

package channel

// pageSeats fill 512 bytes on a 64-bit machine, the most that the allocator gives an object with pointers and no header.
const pageSeats = 32
