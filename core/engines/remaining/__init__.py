"""How long each engine has left: learnt from engines that ran to failure, or projected."""
