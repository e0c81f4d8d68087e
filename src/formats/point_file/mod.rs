//! Tables, clouds and meshes.
