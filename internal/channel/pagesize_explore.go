//go:build hotq_explore

package channel

// pageSeats is so few that a handful of calls fill several pages.
const pageSeats = 2
