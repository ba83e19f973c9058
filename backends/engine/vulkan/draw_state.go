package vulkan

import (
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

var (
	topologies = [...]uint32{
		engine.Points:        vk.PrimitiveTopologyPointList,
		engine.Lines:         vk.PrimitiveTopologyLineList,
		engine.LineStrip:     vk.PrimitiveTopologyLineStrip,
		engine.Triangles:     vk.PrimitiveTopologyTriangleList,
		engine.TriangleStrip: vk.PrimitiveTopologyTriangleStrip,
		engine.Patches:       vk.PrimitiveTopologyPatchList,
	}
	culls = [...]uint32{
		engine.CullNone: vk.CullModeNone, engine.CullBack: vk.CullModeBackBit, engine.CullFront: vk.CullModeFrontBit,
	}
	factors = [...]uint32{
		engine.Zero:                vk.BlendFactorZero,
		engine.One:                 vk.BlendFactorOne,
		engine.SourceColor:         vk.BlendFactorSrcColor,
		engine.OneMinusSourceColor: vk.BlendFactorOneMinusSrcColor,
		engine.SourceAlpha:         vk.BlendFactorSrcAlpha,
		engine.OneMinusSourceAlpha: vk.BlendFactorOneMinusSrcAlpha,
		engine.TargetColor:         vk.BlendFactorDstColor,
		engine.OneMinusTargetColor: vk.BlendFactorOneMinusDstColor,
		engine.TargetAlpha:         vk.BlendFactorDstAlpha,
		engine.OneMinusTargetAlpha: vk.BlendFactorOneMinusDstAlpha,
	}
	blendOps = [...]uint32{
		engine.BlendAdd:             vk.BlendOpAdd,
		engine.BlendSubtract:        vk.BlendOpSubtract,
		engine.BlendReverseSubtract: vk.BlendOpReverseSubtract,
		engine.BlendMin:             vk.BlendOpMin,
		engine.BlendMax:             vk.BlendOpMax,
	}
	stencilOps = [...]uint32{
		engine.StencilKeep:          vk.StencilOpKeep,
		engine.StencilZero:          vk.StencilOpZero,
		engine.StencilReplace:       vk.StencilOpReplace,
		engine.StencilIncrement:     vk.StencilOpIncrementAndClamp,
		engine.StencilDecrement:     vk.StencilOpDecrementAndClamp,
		engine.StencilInvert:        vk.StencilOpInvert,
		engine.StencilIncrementWrap: vk.StencilOpIncrementAndWrap,
		engine.StencilDecrementWrap: vk.StencilOpDecrementAndWrap,
	}
)

// isThin reports whether the pipeline draws lines as D3D does without multisampling: one pixel in each
// column or row.
func (p *painter) isThin() bool { return p.corners == ir.OutputLines.Corners() && p.state.Samples == 1 }

// blends reports whether the pipeline blends into a target.
func (p *painter) blends(target *ir.Format) bool {
	return p.state.Blend != nil && !target.Encoding.IsInteger()
}

// checkState fails if the device lacks something that the pipeline's state needs.
func (p *painter) checkState(s *scope) {
	d, samples := s.device, uint32(p.state.Samples)
	switch {
	case !d.canDraw:
		s.lack("a draw")
	case count(p.state.Targets) > d.limits.MaxColorAttachments:
		s.lack("more than %d targets", d.limits.MaxColorAttachments)
	case p.patchSize > int(d.limits.MaxTessellationPatchSize):
		s.lack("a patch of %d control points", p.patchSize)
	case samples&d.limits.FramebufferColorSampleCounts == 0:
		s.lack("%d samples in a pixel", samples)
	case samples > 1 && d.limits.StandardSampleLocations == 0:
		s.lack("samples at the standard places")
	case p.isThin():
		s.need(vk.BresenhamLines)
	}
	if len(p.state.Targets) > 1 {
		s.need(vk.IndependentBlend)
	}
	for _, f := range p.state.Targets {
		switch features := d.formatFeatures(formatOf(f).id).OptimalTilingFeatures; {
		case features&vk.FormatFeatureColorAttachmentBit == 0:
			s.lack("a target of the format %s", f.Name)
		case p.blends(f) && features&vk.FormatFeatureColorAttachmentBlendBit == 0:
			s.lack("blending in the format %s", f.Name)
		}
	}
	if f := p.depthFormat(); f != 0 {
		if d.formatFeatures(f).OptimalTilingFeatures&vk.FormatFeatureDepthStencilAttachmentBit == 0 {
			s.lack("a depth of 32 bits, with or without stencil")
		}
	}
}

// depthFormat returns that of the one image in which Vulkan has depth and stencil, or 0 if there is no test.
func (p *painter) depthFormat() uint32 {
	switch {
	case p.state.Stencil != nil:
		return vk.FormatD32SfloatS8Uint
	case p.state.Depth != nil:
		return vk.FormatD32Sfloat
	}
	return 0
}

// newPass makes a render pass that keeps what its images hold: the targets, and then any for depth.
func (p *painter) newPass(s *scope) handle {
	var images []vk.AttachmentDescription
	attach := func(format uint32) vk.AttachmentReference {
		images = append(images, vk.AttachmentDescription{
			Format: format, Samples: uint32(p.state.Samples),
			LoadOp: vk.AttachmentLoadOpLoad, StoreOp: vk.AttachmentStoreOpStore,
			StencilLoadOp: vk.AttachmentLoadOpLoad, StencilStoreOp: vk.AttachmentStoreOpStore,
			InitialLayout: vk.ImageLayoutGeneral, FinalLayout: vk.ImageLayoutGeneral,
		})
		return vk.AttachmentReference{Attachment: count(images) - 1, Layout: vk.ImageLayoutGeneral}
	}
	var colors []vk.AttachmentReference
	for _, f := range p.state.Targets {
		colors = append(colors, attach(formatOf(f).id))
	}
	subpass := &vk.SubpassDescription{
		PipelineBindPoint:    vk.PipelineBindPointGraphics,
		ColorAttachmentCount: count(colors), PColorAttachments: first(colors),
	}
	if f := p.depthFormat(); f != 0 {
		subpass.PDepthStencilAttachment = new(attach(f))
	}
	return create(s, "RenderPass", vk.RenderPassCreateInfo{
		AttachmentCount: count(images), PAttachments: first(images), SubpassCount: 1, PSubpasses: subpass,
	}.Tagged())
}

// newGraphicsPipeline is the painter's build. Vulkan's defaults are D3D's for the vertex that flat inputs come
// from, for the tessellator's origin, and for clipping.
func (p *painter) newGraphicsPipeline(s *scope, pl *pipeline, modules []handle) {
	var stages []vk.PipelineShaderStageCreateInfo
	for i, shader := range p.shaders {
		if p.hasPosition || p.stages[i] != ir.Fragment {
			stages = append(stages, shader.stageInfo(modules[i], p.stages[i], entryName))
		}
	}
	dynamic := []uint32{vk.DynamicStateViewport, vk.DynamicStateScissor, vk.DynamicStateStencilWriteMask}
	info := vk.GraphicsPipelineCreateInfo{
		StageCount: count(stages), PStages: first(stages), Layout: pl.layout, RenderPass: p.pass,
		PViewportState:      vk.PipelineViewportStateCreateInfo{ViewportCount: 1, ScissorCount: 1}.Tagged(),
		PRasterizationState: p.rasterization(s),
		PMultisampleState: vk.PipelineMultisampleStateCreateInfo{
			RasterizationSamples: uint32(p.state.Samples),
		}.Tagged(),
		PDepthStencilState: p.tests(s),
		PColorBlendState:   p.blending(s),
		PDynamicState: vk.PipelineDynamicStateCreateInfo{
			DynamicStateCount: count(dynamic), PDynamicStates: first(dynamic),
		}.Tagged(),
	}.Tagged()
	if p.stages[0] == ir.Vertex {
		info.PVertexInputState = p.vertexLayout(s, pl.perInstance)
		info.PInputAssemblyState = vk.PipelineInputAssemblyStateCreateInfo{
			Topology: spell(s, topologies[:], p.state.Topology),
		}.Tagged()
	}
	if p.patchSize != 0 {
		info.PTessellationState = vk.PipelineTessellationStateCreateInfo{
			PatchControlPoints: uint32(p.patchSize),
		}.Tagged()
	}
	s.try("CreateGraphicsPipelines", s.device.logical, 0,
		1, uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&pl.object)))
}

func (p *painter) rasterization(s *scope) *vk.PipelineRasterizationStateCreateInfo {
	info := vk.PipelineRasterizationStateCreateInfo{
		RasterizerDiscardEnable: flag(!p.hasPosition), PolygonMode: vk.PolygonModeFill, LineWidth: 1,
		CullMode: spell(s, culls[:], p.state.Cull), FrontFace: vk.FrontFaceClockwise,
	}.Tagged()
	if p.state.FrontIsCCW {
		info.FrontFace = vk.FrontFaceCounterClockwise
	}
	if p.isThin() {
		lines := vk.PipelineRasterizationLineStateCreateInfo{LineRasterizationMode: vk.LineRasterizationModeBresenham}
		info.PNext = unsafe.Pointer(lines.Tagged())
	}
	return info
}

func (p *painter) tests(s *scope) *vk.PipelineDepthStencilStateCreateInfo {
	info := vk.PipelineDepthStencilStateCreateInfo{}.Tagged()
	if depth := p.state.Depth; depth != nil {
		info.DepthTestEnable, info.DepthWriteEnable = flag(true), flag(depth.Write)
		info.DepthCompareOp = spell(s, comparisons[:], depth.Compare)
	}
	if stencil := p.state.Stencil; stencil != nil {
		face := func(f engine.StencilFace) vk.StencilOpState {
			return vk.StencilOpState{
				FailOp: spell(s, stencilOps[:], f.Fail), DepthFailOp: spell(s, stencilOps[:], f.DepthFail),
				PassOp: spell(s, stencilOps[:], f.Pass), CompareOp: spell(s, comparisons[:], f.Compare),
				CompareMask: uint32(stencil.ReadMask), Reference: uint32(stencil.Reference),
			}
		}
		info.StencilTestEnable, info.Front, info.Back = flag(true), face(stencil.Front), face(stencil.Back)
	}
	return info
}

func (p *painter) blending(s *scope) *vk.PipelineColorBlendStateCreateInfo {
	targets := make([]vk.PipelineColorBlendAttachmentState, len(p.state.Targets))
	for i, f := range p.state.Targets {
		t := &targets[i]
		if p.written[i] {
			t.ColorWriteMask = vk.ColorComponentRBit | vk.ColorComponentGBit |
				vk.ColorComponentBBit | vk.ColorComponentABit
		}
		if !p.blends(f) {
			continue
		}
		equation := func(e engine.Equation) (source, target, op uint32) {
			return spell(s, factors[:], e.Source), spell(s, factors[:], e.Target), spell(s, blendOps[:], e.Op)
		}
		t.BlendEnable = flag(true)
		t.SrcColorBlendFactor, t.DstColorBlendFactor, t.ColorBlendOp = equation(p.state.Blend.Color)
		t.SrcAlphaBlendFactor, t.DstAlphaBlendFactor, t.AlphaBlendOp = equation(p.state.Blend.Alpha)
	}
	return vk.PipelineColorBlendStateCreateInfo{AttachmentCount: count(targets), PAttachments: first(targets)}.Tagged()
}
