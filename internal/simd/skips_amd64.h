// SKIPS sets all bits of R11 if a label need not meet the arcs before its vector, and else none.
// The first of equal labels still gets their whole sum. A later one gets a part of it, and cannot
// win unless a part can be too small for the least reward.
#define SKIPS(total, leastReward) \
	VUCOMISD total, leastReward \
	SBBQ     R11, R11
