package trial

import "syscall"

// dieWithParent keeps the run of a killed study from disturbing the resumed one.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
