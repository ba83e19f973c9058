package syntax

// HasFeature answers __has_feature(name).
func HasFeature(name string) bool { return name == "hlsl_vk_buffer_pointer" }
