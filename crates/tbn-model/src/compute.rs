//! Opens a backend's device.

use burn::tensor::Device;

use crate::{Backend, Error};

/// A backend that is ready to compute.
#[derive(Debug, Clone)]
pub struct Compute {
    backend: Backend,
    device: Device,
    adapter: String,
    is_software: bool,
}

impl Compute {
    /// Opens the backend's default device.
    ///
    /// # Errors
    /// If the backend's feature was off in this build, or it finds no device.
    pub fn open(backend: Backend) -> Result<Self, Error> {
        #[cfg(any(feature = "flex", feature = "ndarray"))]
        let cpu = |device| Ok(Self { backend, device, adapter: "CPU".into(), is_software: false });
        match backend {
            #[cfg(feature = "flex")]
            Backend::Flex => cpu(Device::flex()),
            #[cfg(feature = "ndarray")]
            #[expect(deprecated, reason = "offered so that users can compare it with Flex")]
            Backend::Ndarray => cpu(Device::ndarray()),
            #[cfg(feature = "wgpu")]
            Backend::Wgpu => {
                // Burn's runtime can be set up only once in a process.
                static WGPU: std::sync::OnceLock<Result<Compute, Error>> =
                    std::sync::OnceLock::new();
                WGPU.get_or_init(Self::open_wgpu).clone()
            }
            #[cfg(not(all(feature = "flex", feature = "ndarray", feature = "wgpu")))]
            _ => Err(Error::NotBuiltIn(backend)),
        }
    }

    #[cfg(feature = "wgpu")]
    fn open_wgpu() -> Result<Self, Error> {
        let (device, setup) = Device::wgpu_options()
            .init_with_setup()
            .map_err(|cause| Error::NoDevice(cause.to_string()))?;
        let info = setup.adapter.get_info();
        Ok(Self {
            backend: Backend::Wgpu,
            device,
            adapter: format!("{}, {:?}", info.name, info.backend),
            is_software: info.device_type == burn::tensor::wgpu::wgpu::DeviceType::Cpu,
        })
    }

    /// The backend.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// What does the computing: `CPU`, or the name of the graphics adapter.
    pub fn adapter(&self) -> &str {
        &self.adapter
    }

    /// Whether the adapter is a program that imitates a GPU on the CPU.
    pub fn is_software(&self) -> bool {
        self.is_software
    }

    pub(crate) fn device(&self) -> &Device {
        &self.device
    }

    /// The device, with gradients recorded.
    pub(crate) fn autodiff(&self) -> Device {
        self.device.clone().autodiff()
    }
}
