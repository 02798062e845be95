"""The register of notices, with its accounts, review and sending. Both front ends go through this package."""
