package driver

import "errors"

// setDebug takes a category of dxc's -fspv-debug.
func (s *Settings) setDebug(category string) error {
	o := &s.Options
	switch category {
	case "file", "source", "line", "tool":
	case "vulkan", "rich":
		o.OmitSource, o.DebugLocals = !o.DebugLocals || o.OmitSource, true
	case "vulkan-with-source", "rich-with-source":
		o.OmitSource, o.DebugLocals = false, true
	default:
		return errors.New("want file, source, line, tool, vulkan or vulkan-with-source")
	}
	o.DebugInfo = true
	return nil
}
