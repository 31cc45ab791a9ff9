"""What the page runs on: settings of the deployment, storage, limits and the job runner."""
