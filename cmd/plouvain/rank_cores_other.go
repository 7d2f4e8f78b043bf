//go:build !linux

package main

func allowedCPUs() func(cpu int) bool { return func(int) bool { return true } }
