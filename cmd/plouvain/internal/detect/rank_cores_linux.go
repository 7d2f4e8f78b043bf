package detect

import "golang.org/x/sys/unix"

// allowedCPUs returns the test of whether this process may run on a processor.
func allowedCPUs() func(cpu int) bool {
	var set unix.CPUSet
	err := unix.SchedGetaffinity(0, &set)
	return func(cpu int) bool { return err != nil || set.IsSet(cpu) }
}
