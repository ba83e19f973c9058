package engine

// A Sanitizer is an engine that may look for undefined behaviour.
type Sanitizer interface {
	// Sanitizes reports whether its programs do. They run to their end, and then return diag.Diagnostics.
	Sanitizes() bool
}

// Sanitizes reports whether an engine looks for undefined behaviour.
func Sanitizes(e Engine) bool {
	s, ok := e.(Sanitizer)
	return ok && s.Sanitizes()
}

// Roles tells the sanitizer and the debugger what a dispatch stands for, if its kernel was made of another stage.
// Workgroups are numbered with x running fastest. Each field may be nil.
type Roles struct {
	// Name words an invocation for a report, as in "pixel (3, 4) of primitive 0".
	Name func(group int64, index int) string
	// IsHelper tells whether an invocation by now only serves its neighbours, so that its faults are none.
	IsHelper func(group int64, index int) bool
	// Owns tells the globals that the kernel has added to the shader's. They are free of races, and of limits.
	Owns func(global string) bool
	// Drawn returns how many bytes at the start of a resource's data are being drawn to.
	Drawn func(data []byte) int
	// Failure words an expectation of a test that has just failed, given the operand of its FailureMark.
	Failure func(record int) string
}

// FailureMark names the local of the debug op that a test reaches when an expectation has failed.
const FailureMark = "test.failure"
