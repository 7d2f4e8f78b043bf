//go:build !linux

package detect

func allowedCPUs() func(cpu int) bool { return func(int) bool { return true } }
